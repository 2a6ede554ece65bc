"""The register of the virtual unit's rules, each with the defects that break it."""

RULES = []


def rule(station, *defects):
    def register(check):
        RULES.append((check, station, defects))
        return check

    return register
