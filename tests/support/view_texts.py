"""Specs for the tests of views and of the debugger."""

ROVER = """const LEGS = 3
counters battery wear
var legs: 0..LEGS = 0
proc leg() {
  choose {
    case { inc battery 5 }
    case {
      inc battery 2
      inc wear 3
      weather: if * { inc battery 6 }
    }
  }
  legs += 1
}
proc main() {
  for stage in 1..LEGS {
    leg()
  }
}
query lucky measuring battery: reach {done} from main()
query safe measuring battery against weather: reach {done} from main()
query careless measuring battery: worst from main() expect <= 20
query gentle given wear <= 3: reach {done} from main()
query options trading battery, wear: reach {done} from main()
query stack: deepest from main()
"""
DOUBLING = """const N = 60
symbols a[0..N]
counters c
rule split(i: 1..N): a[i] -> a[i - 1] a[i - 1]
rule leaf: a[0] -> eps [inc c]
query all: worst from a[N]
"""


async def opened(editor, text):
    editor.open(text)
    await editor.settled()
