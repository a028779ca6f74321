-- A value as the name of a hyperedge, or null if it is not spelt as one: '007' is not the integer 7.
CREATE OR REPLACE MACRO as_name(value) AS
    CASE WHEN TRY_CAST(value AS {name_type})::VARCHAR = value::VARCHAR THEN TRY_CAST(value AS {name_type}) END;

-- The bounds that `hyperdist query --labels-only` gives between two hyperedges: one row of (lower, upper). Both are
-- infinite if the two are not s-connected, and null if a name is unknown or s is not from 1 to {s_max}.
--   FROM bounds('a', 'b', 2);
--   FROM pairs, bounds(pairs.source, pairs.target, pairs.s);
CREATE OR REPLACE MACRO bounds(source, target, s) AS TABLE
WITH asked AS (
    SELECT as_name(source) AS e, as_name(target) AS f, s::BIGINT AS level
),
-- At each level, the triangle inequality through every landmark that both reach.
triangles AS (
    SELECT a.s AS level, max(abs(a.distance - b.distance)) AS low, min(a.distance + b.distance) AS high
    FROM asked
    JOIN labels a ON a.hyperedge = asked.e
    JOIN labels b ON b.hyperedge = asked.f AND b.s = a.s AND b.landmark = a.landmark
    GROUP BY a.s
),
-- The marks of both: their own, or the least of their holders', half a step further out.
ends AS (
    SELECT 'e' AS side, e AS hyperedge FROM asked UNION ALL SELECT 'f', f FROM asked
),
marked AS (
    SELECT ends.side, m.s AS level, m.pivot_rank, m.half_steps, 1 AS is_true
    FROM ends
    JOIN marks m ON m.hyperedge = ends.hyperedge
    UNION ALL
    SELECT ends.side, 1, m.pivot_rank, min(m.half_steps) + 1, min(m.is_unpruned)
    FROM ends
    JOIN holders h ON h.hyperedge = ends.hyperedge
    JOIN holder_marks m ON m.holder = h.holder
    GROUP BY ends.side, m.pivot_rank
),
by_pivot AS (
    SELECT
        level,
        min(half_steps) AS nearer,
        CASE WHEN count(*) = 2 THEN sum(half_steps) END AS walk,
        (max(half_steps) - min(half_steps)) * min(is_true) AS gap
    FROM marked
    GROUP BY level, pivot_rank
),
-- At each level, the triangle inequality through every pivot that both have a mark for.
meetings AS (
    SELECT level, max(gap) // 2 AS low, min(walk) // 2 AS high, min(nearer) = 0 AS is_from_pivot
    FROM by_pivot
    GROUP BY level
),
-- The bounds at each level that has both in one component.
readings AS (
    SELECT
        a.s AS level,
        coalesce(m.high, t.high, c.max_distance) AS high,
        CASE
            WHEN p.is_exact = 1 OR m.is_from_pivot THEN m.high
            WHEN c.is_exact = 1 THEN coalesce(t.high, 1)
            ELSE greatest(m.low, t.low, 1)
        END AS low
    FROM asked
    JOIN components a ON a.hyperedge = asked.e
    JOIN components b ON b.hyperedge = asked.f AND b.s = a.s AND b.component = a.component
    JOIN component_summary c ON c.s = a.s AND c.component = a.component
    LEFT JOIN pivot_components p ON p.s = a.s AND p.component = a.component
    LEFT JOIN triangles t ON t.level = a.s
    LEFT JOIN meetings m ON m.level = a.s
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
