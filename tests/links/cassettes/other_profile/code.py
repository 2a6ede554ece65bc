def negated_sum(identifier, data, bus):
    return -(sum(data) + (identifier >> 8) + bus) & 0xFF
