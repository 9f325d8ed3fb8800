def keep_barrier(builder, formula):
    return False
