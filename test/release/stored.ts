// What a release's `stored` folder exports, and how its data is read, then and now.
import type { Database, KeysetOptions, KeysetPage, ModelClass, Query } from 'tusq'
import { pg, sql } from 'tusq'
import type { MigrateOptions } from 'tusq/migrate'
import { exactJson } from './exact-json.js'
import { recordPath } from './releases.js'

interface Paged {
  keyset(options: KeysetOptions): Query<KeysetPage<unknown>>
}

export interface Stored {
  /** Each table has an `id`, and its rows are in that order, as they must be read. */
  tables: { model: ModelClass; rows: object[] }[]
  orders: Record<string, Paged>
  histories: Record<string, MigrateOptions>
  pulledSchemas: string[]
  /** Stores all of it in an empty database. */
  write(db: Database): Promise<void>
}

export const DUMP_FILE = 'recorded/database.sql'
export const PAGES_FILE = 'recorded/pages.json'
export const HISTORIES_FILE = 'recorded/histories.json'
export const MODELS_FILE = 'recorded/pulled-models.ts'
export const PULLED_ROWS_FILE = 'recorded/pulled-rows.json'

export function loadStored(version: string): Promise<Stored> {
  return import(recordPath(version, 'stored/index.ts'))
}

export function loadPulledModels(version: string): Promise<Record<string, unknown>> {
  return import(recordPath(version, MODELS_FILE))
}

export function rowsById(model: ModelClass) {
  return sql.select(model).orderBy(() => sql`id`.as(pg.int4))
}

/** The pages from a cursor on, of one row each, so that every row gives a cursor. */
export async function readPages(
  db: Database,
  query: Paged,
  after: string | null,
): Promise<KeysetPage<unknown>[]> {
  const page = await db.one(query.keyset({ limit: 1, after }))
  return page.next === null ? [page] : [page, ...(await readPages(db, query, page.next))]
}

/** The rows of each model in a module, as JSON. */
export async function readModels(db: Database, module: Record<string, unknown>): Promise<unknown> {
  const rows: Record<string, unknown> = {}
  for (const [name, model] of Object.entries(module)) {
    if (typeof model === 'function') rows[name] = await db.all(sql.select(model as ModelClass))
  }
  return JSON.parse(exactJson(rows))
}
