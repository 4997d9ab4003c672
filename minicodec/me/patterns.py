"""Search patterns: (dx, dy) offsets from a centre, top row first, left to right."""

# fmt: off
ROW = ((-1, 0), (1, 0))

COLUMN = ((0, -1),
          (0, 1))

PLUS = (          (0, -1),
        (-1, 0),           (1, 0),
                  (0, 1))

CORNERS = ((-1, -1), (1, -1),
           (-1, 1),  (1, 1))

SALTIRE = CORNERS  # another name for it

RING = ((-1, -1), (0, -1), (1, -1),
        (-1, 0),           (1, 0),
        (-1, 1),  (0, 1),  (1, 1))

DIAMOND = (                 (0, -2),
                  (-1, -1),          (1, -1),
           (-2, 0),                          (2, 0),
                  (-1, 1),           (1, 1),
                            (0, 2))

HEXAGON = (      (-1, -2), (1, -2),
           (-2, 0),               (2, 0),
                 (-1, 2),  (1, 2))
