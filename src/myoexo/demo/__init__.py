"""`myoexo demo`: the whole product on a simulated wearer."""
