"""Explain why a function fails, and say nothing that its results do not bear out.

| Module | Finds |
|---|---|
| `observations` | What works already, and where the results are wrong |
| `errors` | What an exception, or a result of the wrong kind, says |
| `known` | A wrong solution that was recorded from the master, and gives the same results |
| `relations` | A simple rule, such as a factor, that turns the right results into these |
| `weights` | For a linear function, the row in which its matrix is wrong |

`diagnosis` joins them. They need only results, so the grading command gives the same hints.
"""
