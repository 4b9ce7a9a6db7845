// What depends on what, as PostgreSQL records it.
import { groupBy } from '../../../common/group-by.js'
import type { Runner } from '../../../driver/runner.js'
import { sql } from '../../../dsl/sql.js'
import * as pg from '../../../types/pg.js'

/** An object is known by its id. A column and its default have none, so they are given one. */
export function columnId(table: string | null, column: string): string {
  return `${table}.${column}`
}

export function defaultId(table: string | null, column: string): string {
  return `default ${columnId(table, column)}`
}

interface Edge {
  readonly id: string
  readonly on: string
  /** A view, a rule, a function, a trigger, a policy or a cast. */
  readonly isHandWritten: boolean
  readonly isGenerated: boolean
}

// A view stands for its rule and its columns, and a generated column for its expression. A table's
// column does not go with its type, nor a sequence with its owner: the plan decides on those.
const edges = sql`
  SELECT DISTINCT
    CASE WHEN r.rulename = '_RETURN' THEN r.ev_class::text
      WHEN a.attgenerated <> '' THEN concat(a.attrelid, '.', a.attname)
      WHEN a.attname IS NOT NULL THEN concat('default ', a.attrelid, '.', a.attname)
      ELSE d.objid::text END,
    CASE WHEN d.refobjsubid > 0 AND used.relkind NOT IN ('v', 'm') THEN
      concat(d.refobjid, '.',
        (SELECT attname FROM pg_attribute WHERE (attrelid, attnum) = (d.refobjid, d.refobjsubid)))
      ELSE d.refobjid::text END,
    d.classid = ANY ('{pg_rewrite,pg_proc,pg_trigger,pg_policy,pg_cast}'::regclass[])
      AND (d.deptype <> 'i' OR r.oid IS NOT NULL),
    coalesce(a.attgenerated <> '', false)
  FROM pg_depend d
  LEFT JOIN pg_class own ON (own.tableoid, own.oid) = (d.classid, d.objid)
  LEFT JOIN pg_class used ON (used.tableoid, used.oid) = (d.refclassid, d.refobjid)
  LEFT JOIN pg_rewrite r ON (r.tableoid, r.oid) = (d.classid, d.objid)
  LEFT JOIN pg_attrdef e ON (e.tableoid, e.oid) = (d.classid, d.objid)
  LEFT JOIN pg_attribute a ON (a.attrelid, a.attnum) = (e.adrelid, e.adnum)
  WHERE d.objid >= 16384 AND d.refobjid >= 16384 AND d.deptype IN ('n', 'a', 'i', 'P')
    AND d.refclassid <> 'pg_namespace'::regclass
    AND (own.oid IS NULL OR own.relkind IN ('v', 'm', 'i', 'I'))
  ORDER BY 1, 2`.rows({ id: pg.text, on: pg.text, isHandWritten: pg.bool, isGenerated: pg.bool })

export class DependencyGraph {
  readonly handWritten: ReadonlySet<string>
  readonly #dependents: ReadonlyMap<string, Edge[]>

  constructor(all: readonly Edge[]) {
    this.handWritten = new Set(all.flatMap(edge => (edge.isHandWritten ? edge.id : [])))
    this.#dependents = groupBy(all, edge => edge.on)
  }

  /** What has to go before the type of a column can change. */
  pinning(column: string): string[] {
    return this.#edges(column).flatMap(edge =>
      edge.isHandWritten || edge.isGenerated ? edge.id : [],
    )
  }

  direct(id: string): string[] {
    return this.#edges(id).map(edge => edge.id)
  }

  /** The roots and all that depends on them, in an order in which they can be dropped. */
  closure(roots: Iterable<string>, spared: Iterable<string> = []): Set<string> {
    const seen = new Set(spared)
    const ordered = new Set<string>()
    const visit = (id: string): void => {
      if (seen.has(id)) return
      seen.add(id)
      for (const edge of this.#edges(id)) visit(edge.id)
      ordered.add(id)
    }
    for (const id of roots) visit(id)
    return ordered
  }

  #edges(id: string): Edge[] {
    return this.#dependents.get(id)?.filter(edge => edge.id !== id) ?? []
  }
}

export async function readGraph(db: Runner): Promise<DependencyGraph> {
  return new DependencyGraph(await db.all(edges, { prepare: false }))
}
