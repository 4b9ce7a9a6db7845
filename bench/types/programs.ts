// The same application for each library: 50 tables of 12 columns, and 200 queries.

const TABLES = Array.from({ length: 50 }, (_, index) => index)

type Kind = 'int' | 'text' | 'bool' | 'time' | 'maybe'

const KINDS: Kind[] = [
  'int',
  'text',
  'text',
  'int',
  'bool',
  'time',
  'maybe',
  'text',
  'int',
  'bool',
  'time',
]
const VALUES = { int: '1', text: "'a'", bool: 'true', time: 'new Date()', maybe: 'null' }

/** The names in the queries about one table. No two tables share a column's name, but for `id`. */
interface Names {
  readonly t: string
  /** The tables to join. */
  readonly t2: string
  readonly t3: string
  readonly row: string
}

interface Dialect {
  readonly header: string
  readonly columns: Record<Kind | 'id', string>
  table(name: string, columns: [key: string, type: string][]): string
  queries(names: Names): string[]
}

const fields = (columns: [string, string][], sign: string, separator: string): string =>
  columns.map(([key, type]) => `${key}${sign} ${type}`).join(separator)

const tusq: Dialect = {
  header: `import { column, type Database, Model, pg, sql } from 'tusq'\ndeclare const db: Database`,
  columns: {
    id: 'column(pg.int4).primaryKey().identity()',
    int: 'column(pg.int4)',
    text: 'column(pg.text)',
    bool: 'column(pg.bool)',
    time: 'column(pg.timestamptz)',
    maybe: 'column(pg.text).nullable()',
  },
  table: (name, columns) =>
    `class ${name} extends Model('${name}') { ${fields(columns, ' =', '; ')} }`,
  queries: ({ t, t2, t3, row }) => [
    `db.all(sql.select(${t}).cols(a => ({ id: a.id, name: a.${t}c1 }))
      .where(a => [a.${t}c3.gt(1), a.${t}c4.eq(true)]).orderBy(a => a.id.desc()).limit(10))`,
    `db.all(sql.select({ a: ${t} }).join({ b: ${t2} }, ({ a, b }) => b.${t2}c0.eq(a.id))
      .leftJoin({ c: ${t3} }, ({ b, c }) => c.${t3}c0.eq(b.id))
      .cols(({ a, b, c }) => ({ id: a.id, name: b.${t2}c1, note: c.${t3}c2 }))
      .where(({ a }) => a.${t}c3.gt(1)))`,
    `db.all(sql.insert(${t}).values(${row}).returning(a => ({ id: a.id })))`,
    `db.all(sql.update(${t}).set({ ${t}c1: 'b' }).where(a => a.id.eq(1)).returning(a => ({ id: a.id })))`,
  ],
}

const Kysely: Dialect = {
  header: `import type { Generated, Kysely } from 'kysely'\ndeclare const db: Kysely<Tables>`,
  columns: {
    id: 'Generated<number>',
    int: 'number',
    text: 'string',
    bool: 'boolean',
    time: 'Date',
    maybe: 'string | null',
  },
  table: (name, columns) => `interface Tables { ${name}: { ${fields(columns, ':', '; ')} } }`,
  queries: ({ t, t2, t3, row }) => [
    `db.selectFrom('${t}').select(['id', '${t}c1 as name'])
      .where('${t}c3', '>', 1).where('${t}c4', '=', true).orderBy('id', 'desc').limit(10).execute()`,
    `db.selectFrom('${t}').innerJoin('${t2}', '${t2}.${t2}c0', '${t}.id')
      .leftJoin('${t3}', '${t3}.${t3}c0', '${t2}.id')
      .select(['${t}.id', '${t2}.${t2}c1 as name', '${t3}.${t3}c2 as note'])
      .where('${t}.${t}c3', '>', 1).execute()`,
    `db.insertInto('${t}').values(${row}).returning('id').execute()`,
    `db.updateTable('${t}').set({ ${t}c1: 'b' }).where('id', '=', 1).returning('id').execute()`,
  ],
}

const Drizzle: Dialect = {
  header: `import { and, desc, eq, gt } from 'drizzle-orm'
    import { boolean, integer, pgTable, serial, text, timestamp } from 'drizzle-orm/pg-core'
    import type { PostgresJsDatabase } from 'drizzle-orm/postgres-js'
    declare const db: PostgresJsDatabase`,
  columns: {
    id: 'serial().primaryKey()',
    int: 'integer().notNull()',
    text: 'text().notNull()',
    bool: 'boolean().notNull()',
    time: 'timestamp().notNull()',
    maybe: 'text()',
  },
  table: (name, columns) => `const ${name} = pgTable('${name}', { ${fields(columns, ':', ', ')} })`,
  queries: ({ t, t2, t3, row }) => [
    `db.select({ id: ${t}.id, name: ${t}.${t}c1 }).from(${t})
      .where(and(gt(${t}.${t}c3, 1), eq(${t}.${t}c4, true))).orderBy(desc(${t}.id)).limit(10)`,
    `db.select({ id: ${t}.id, name: ${t2}.${t2}c1, note: ${t3}.${t3}c2 }).from(${t})
      .innerJoin(${t2}, eq(${t2}.${t2}c0, ${t}.id)).leftJoin(${t3}, eq(${t3}.${t3}c0, ${t2}.id))
      .where(gt(${t}.${t}c3, 1))`,
    `db.insert(${t}).values(${row}).returning({ id: ${t}.id })`,
    `db.update(${t}).set({ ${t}c1: 'b' }).where(eq(${t}.id, 1)).returning({ id: ${t}.id })`,
  ],
}

const pqb: Dialect = {
  header: `import { createDb } from 'pqb/postgres-js'\nconst db = createDb({})`,
  columns: {
    id: 't.identity().primaryKey()',
    int: 't.integer()',
    text: 't.text()',
    bool: 't.boolean()',
    time: 't.timestamp().asDate()',
    maybe: 't.text().nullable()',
  },
  table: (name, columns) =>
    `const ${name} = db('${name}', t => ({ ${fields(columns, ':', ', ')} }))`,
  queries: ({ t, t2, t3, row }) => [
    `${t}.select('id', { name: '${t}c1' })
      .where({ ${t}c3: { gt: 1 }, ${t}c4: true }).order({ id: 'DESC' }).limit(10)`,
    `${t}.join(${t2}, '${t2}.${t2}c0', '${t}.id').leftJoin(${t3}, '${t3}.${t3}c0', '${t2}.id')
      .select('id', { name: '${t2}.${t2}c1', note: '${t3}.${t3}c2' }).where({ ${t}c3: { gt: 1 } })`,
    `${t}.select('id').insertMany([${row}])`,
    `${t}.where({ id: 1 }).select('id').update({ ${t}c1: 'b' })`,
  ],
}

const dialects = { tusq, Kysely, Drizzle, pqb }

export type Library = keyof typeof dialects

export function programFor(library: Library): string {
  const { header, columns, table, queries } = dialects[library]
  const nameOf = (index: number): string => `T${index % TABLES.length}`
  const tables = TABLES.map(nameOf).map(name => {
    const others = KINDS.map((kind, index): [string, string] => [`${name}c${index}`, columns[kind]])
    return table(name, [['id', columns.id], ...others])
  })
  const uses = TABLES.flatMap(index => {
    const t = nameOf(index)
    const row = `{ ${KINDS.map((kind, column) => `${t}c${column}: ${VALUES[kind]}`).join(', ')} }`
    return queries({ t, t2: nameOf(index + 1), t3: nameOf(index + 2), row })
  })
  // Each result is used, so that its type has to be worked out.
  const checks = uses.map(
    (query, index) => `export const r${index}: number = (await ${query})[0].id`,
  )
  return [header, ...tables, ...checks].join('\n')
}
