// The two databases on which cases run, with the same tables in each.
import type { PGlite } from '@electric-sql/pglite'
import type { ModelClass, Statement } from 'tusq'
import { typeDefinitions } from '../grammar/catalogue.js'
import type { Capability } from '../grammar/context.js'
import { TABLE_NAMES } from '../grammar/tables.js'
import type { Library } from './library.js'
import type { Databases } from './oracle.js'

export interface Setup {
  readonly models: readonly ModelClass[]
  readonly contents: readonly Statement[]
}

/** Not UTC, so that a value that depends on the session's zone shows. */
const TIME_ZONE = 'Asia/Kolkata'

export class Lab {
  databases: Databases
  readonly offers = new Set<Capability>()

  /** Takes two empty databases. */
  constructor(
    readonly library: Library,
    private readonly url: string,
    private readonly pglite: PGlite,
  ) {
    this.databases = this.#connect()
  }

  async open(): Promise<this> {
    const { sql, pg } = this.library.core
    const { server, pglite } = this.databases
    await server.exec(sql.unsafe(typeDefinitions))
    await pglite.exec(sql.unsafe(`${typeDefinitions}; set timezone = '${TIME_ZONE}'`))
    const query = sql`select current_setting('server_version_num')::int / 10000 as major`
    const { major } = await server.one(query.rows({ major: pg.int4 }))
    if (major >= 18) this.offers.add('PostgreSQL 18')
    if ('literal' in sql) this.offers.add('after 0.1.0')
    return this
  }

  /** Replaces the tables, on new connections, as the old have statements prepared for the old tables. */
  async load({ models, contents }: Setup): Promise<void> {
    const { core, schema } = this.library
    await this.close()
    this.databases = this.#connect()
    const drop = core.sql.unsafe(`drop table if exists ${TABLE_NAMES.join(', ')}`)
    const tables = schema
      .createStatements(models)
      .filter(statement => statement.render().sql.startsWith('CREATE TABLE'))
    await Promise.all(
      Object.values(this.databases).map(db => db.batch([drop, ...tables, ...contents])),
    )
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.databases).map(db => db.close()))
  }

  #connect(): Databases {
    const { postgres, pglite } = this.library
    const url = new URL(this.url)
    url.searchParams.set('TimeZone', TIME_ZONE)
    return {
      server: postgres.connect(url.href, { max: 1 }),
      pglite: pglite.connect(this.pglite),
    }
  }
}
