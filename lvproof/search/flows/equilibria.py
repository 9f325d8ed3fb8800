def centres(trial):
    return []
