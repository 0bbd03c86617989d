"""How well each measure agrees with people and machines, on patients that nothing was fitted on."""
