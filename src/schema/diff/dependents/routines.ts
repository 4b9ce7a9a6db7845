// PostgreSQL does not know what the body of a function uses, so the words in it have to do.
import type { Runner } from '../../../driver/runner.js'
import { sql } from '../../../dsl/sql.js'
import * as pg from '../../../types/pg.js'
import { isOfExtension, isSystemSchema } from '../../catalog/fragments.js'

interface Routine {
  readonly label: string
  readonly body: string
  /** The ids of the tables whose triggers run it. */
  readonly tables: readonly string[]
}

const routines = sql`
  SELECT 'the function ' || p.oid::regproc, p.prosrc,
    ARRAY(SELECT t.tgrelid::text FROM pg_depend d JOIN pg_trigger t ON (t.tableoid, t.oid) = (d.classid, d.objid)
      WHERE (d.refclassid, d.refobjid) = (p.tableoid, p.oid))
  FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
  WHERE p.oid >= 16384 AND NOT ${isSystemSchema} AND NOT ${isOfExtension(sql`p`)}
  UNION ALL
  SELECT 'the trigger ' || quote_ident(tgname), replace(encode(tgargs, 'escape'), E'\\\\000', ' '),
    ARRAY[tgrelid::text]
  FROM pg_trigger WHERE tgnargs > 0 AND NOT tgisinternal AND tgparentid = 0
  ORDER BY 1`.rows({ label: pg.text, body: pg.text, tables: pg.array(pg.text) })

function hasWord({ body }: Routine, name: string): boolean {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  return new RegExp(`(?<![\\w$])${escaped}(?![\\w$])`, 'i').test(body)
}

export class Routines {
  readonly #all: readonly Routine[]

  constructor(all: readonly Routine[]) {
    this.#all = all
  }

  /** Those that seem to use a name, which is that of a column if its table is given. */
  naming(name: string, table?: { id: string | null; name: string }): string[] {
    const knowsTable = (routine: Routine): boolean =>
      !table || routine.tables.includes(`${table.id}`) || hasWord(routine, table.name)
    return this.#all.flatMap(one => (hasWord(one, name) && knowsTable(one) ? one.label : []))
  }

  /** For a statement that takes the name away. */
  warnings(name: string, table?: { id: string | null; name: string }): string[] {
    return this.naming(name, table).map(label => {
      return `May break ${label}, whose text has "${name}" in it. If so, change it in this file too.`
    })
  }
}

export async function readRoutines(db: Runner): Promise<Routines> {
  return new Routines(await db.all(routines, { prepare: false }))
}
