Main x = Hda x -- error: scope
