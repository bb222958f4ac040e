return describe(load_state())
