-- The bounds that `hyperdist query` gives between two hyperedges: one row of (lower, upper). Both are
-- infinite if the two are not s-connected, and null if a name is unknown or s is not from 1 to {s_max}.
--   FROM bounds('a', 'b', 2);
--   FROM pairs, bounds(pairs.source, pairs.target, pairs.s);
CREATE OR REPLACE MACRO bounds(source, target, s) AS TABLE
WITH asked AS (
    SELECT source::VARCHAR AS e, target::VARCHAR AS f, s::BIGINT AS level
),
-- At each level, the triangle inequality through every landmark that both reach.
triangles AS (
    SELECT a.s AS level, max(abs(a.distance - b.distance)) AS low, min(a.distance + b.distance) AS high
    FROM asked
    JOIN labels a ON a.hyperedge = asked.e
    JOIN labels b ON b.hyperedge = asked.f AND b.s = a.s AND b.landmark = a.landmark
    GROUP BY a.s
),
-- The bounds at each level that has both in one component.
readings AS (
    SELECT
        a.s AS level,
        coalesce(t.high, c.max_distance) AS high,
        CASE WHEN c.is_exact = 1 THEN coalesce(t.high, 1) ELSE greatest(t.low, 1) END AS low
    FROM asked
    JOIN components a ON a.hyperedge = asked.e
    JOIN components b ON b.hyperedge = asked.f AND b.s = a.s AND b.component = a.component
    JOIN component_summary c ON c.s = a.s AND c.component = a.component
    LEFT JOIN triangles t ON t.level = a.s
),
-- Distance never falls as s rises, so lower levels bound it from below and higher ones from above.
tightened AS (
    SELECT
        max(r.low) FILTER (r.level <= asked.level) AS low,
        min(r.high) FILTER (r.level >= asked.level) AS high
    FROM asked, readings r
),
checked AS (
    SELECT asked.e = asked.f AS same
    FROM asked
    JOIN hyperedges a ON a.hyperedge = asked.e
    JOIN hyperedges b ON b.hyperedge = asked.f
    WHERE asked.level BETWEEN 1 AND {s_max}
)
SELECT
    CASE WHEN same THEN 0 WHEN NOT same THEN if(high IS NULL, 'inf'::DOUBLE, low) END AS lower,
    CASE WHEN same THEN 0 WHEN NOT same THEN coalesce(high, 'inf'::DOUBLE) END AS upper
FROM tightened, (SELECT any_value(same) AS same FROM checked);
