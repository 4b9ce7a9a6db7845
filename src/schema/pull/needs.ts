// What each table and domain rests on, through its columns, defaults, constraints and indexes.
import { groupBy } from '../../common/group-by.js'
import type { Runner } from '../../driver/runner.js'
import { sql } from '../../dsl/sql.js'
import * as pg from '../../types/pg.js'

export interface Need {
  /** The id of the table or the domain. */
  readonly owner: string
  /** For an array type, that of its element. */
  readonly id: string
  /** The name of the catalog that lists it, such as `pg_proc`. */
  readonly catalog: string
  /** As in `function f(integer)`. */
  readonly description: string
  readonly extension: string | null
}

// What PostgreSQL itself brings has an id below 16384.
const needs = sql`
  WITH part (catalog, id, owner) AS (
    SELECT tableoid, oid, oid FROM pg_class WHERE relkind IN ('r', 'p')
    UNION ALL SELECT 'pg_class'::regclass::oid, indexrelid, indrelid FROM pg_index
    UNION ALL SELECT tableoid, oid, adrelid FROM pg_attrdef
    UNION ALL SELECT tableoid, oid, greatest(conrelid, contypid) FROM pg_constraint
    UNION ALL SELECT tableoid, oid, oid FROM pg_type WHERE typtype = 'd'
  ), need AS (
    SELECT DISTINCT owner, refclassid AS catalog, coalesce(element.oid, refobjid) AS id
    FROM part JOIN pg_depend ON (classid, objid) = (part.catalog, part.id)
    LEFT JOIN pg_type element ON (element.tableoid, element.typarray) = (refclassid, refobjid)
    WHERE deptype = 'n' AND refobjid >= 16384 AND refobjid <> owner
      AND refclassid <> 'pg_namespace'::regclass
  )
  SELECT owner::text, id::text, catalog::regclass::text,
    pg_describe_object(catalog, id, 0) AS description,
    (SELECT extname FROM pg_depend JOIN pg_extension ON oid = refobjid
      WHERE (classid, objid, deptype) = (catalog, id, 'e'))::text AS extension
  FROM need`.rows({
  owner: pg.text,
  id: pg.text,
  catalog: pg.text,
  description: pg.text.nullable(),
  extension: pg.text.nullable(),
})

/** By the id of their owner, in an order that does not depend on ids. */
export async function readNeeds(db: Runner): Promise<Map<string, Need[]>> {
  const rows = await db.all(needs, { prepare: false })
  const described = rows.map(row => ({ ...row, description: row.description ?? '' }))
  described.sort(
    (a, b) => Number(a.description > b.description) - Number(a.description < b.description),
  )
  return groupBy(described, need => need.owner)
}
