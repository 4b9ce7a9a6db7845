import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'

/** In each library, a table, and a select with a filter that is rendered. */
export const ONE_SELECT = {
  tusq: `
    import { column, Model, pg, sql } from '../dist/index.js'
    class User extends Model('user') {
      id = column(pg.int4).primaryKey()
      name = column(pg.text)
    }
    console.log(sql.select(User).where(u => u.id.eq(1)).render())`,
  Kysely: `
    import * as k from 'kysely'
    const db = new k.Kysely({
      dialect: {
        createAdapter: () => new k.PostgresAdapter(),
        createDriver: () => new k.DummyDriver(),
        createIntrospector: db => new k.PostgresIntrospector(db),
        createQueryCompiler: () => new k.PostgresQueryCompiler(),
      },
    })
    console.log(db.selectFrom('user').selectAll().where('id', '=', 1).compile())`,
  Drizzle: `
    import { eq } from 'drizzle-orm'
    import { integer, pgTable, QueryBuilder, text } from 'drizzle-orm/pg-core'
    const user = pgTable('user', { id: integer().primaryKey(), name: text().notNull() })
    console.log(new QueryBuilder().select().from(user).where(eq(user.id, 1)).toSQL())`,
}

/** The bytes of a program, bundled for a browser, minified and gzipped. */
export function bundleSize(program: string): number {
  const { outputFiles } = buildSync({
    stdin: { contents: program, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  })
  return gzipSync(outputFiles[0]?.contents ?? '', { level: 9 }).length
}
