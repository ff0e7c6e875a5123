Main = qtrue {- to the end -- error: syntax
