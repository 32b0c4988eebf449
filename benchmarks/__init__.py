"""Every figure in the manual. A part is a module with a `TITLE` and `results()`."""

PARTS = (
    *("faults", "delay", "graph", "motor_loop", "transport", "console"),
    *("unfamiliar", "accuracy", "knee", "noise", "pairing", "assistance"),
    *("features", "startup", "scaling", "reading", "soak"),
)
