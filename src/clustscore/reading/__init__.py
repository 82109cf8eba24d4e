"""Files, folders and arguments into paired points.

`formats` recognises a file and opens it as one of the `sources`. `deciding` makes a plan from the
sources' heads and from what the user asked, and the `engines` carry that plan out.
"""
