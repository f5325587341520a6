field:
  equations:
    rock: rock*(1 - rock - 1.5*paper - 0.6*scissors)
    paper: paper*(1 - 0.5*rock - paper - 1.3*scissors)
    scissors: scissors*(1 - 1.8*rock - 0.6*paper - scissors)
