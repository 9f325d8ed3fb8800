def argument(trial):
    return None


def counterexamples(trial):
    return iter(())
