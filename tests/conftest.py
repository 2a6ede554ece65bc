from hypothesis import HealthCheck, settings

settings.register_profile(
    "bench",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("bench")
