Twice x = let y = Had x -- error: linearity
              y = qtrue
          in y
