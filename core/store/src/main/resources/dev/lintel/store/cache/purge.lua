local state = load_state()
clear(state)
save_state(state)
return describe(state)
