// Gathers the rows of a load in a temporary table, so that one INSERT can store them all.
import type { ColumnInfo } from '../../model/info.js'
import type { Call } from '../call.js'
import { command, unprepared } from '../statement/command.js'
import { execute } from '../statement/execute.js'
import type { PlainRun, Run } from './copy-text.js'

/** What an insert stores in each column that a row leaves out. */
const DEFAULTS = `SELECT a.attname, CASE WHEN a.attidentity <> ''
    THEN pg_catalog.format('pg_catalog.nextval(%L)', pg_catalog.pg_get_serial_sequence($1, a.attname))
    ELSE coalesce(pg_catalog.pg_get_expr(d.adbin, d.adrelid), pg_catalog.pg_get_expr(t.typdefaultbin, 0))
  END
FROM pg_catalog.pg_attribute a
JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
LEFT JOIN pg_catalog.pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
WHERE a.attrelid = pg_catalog.to_regclass($1) AND a.attnum > 0`

const GIVEN = { quotedName: '"tusq_given"' }

let stageCount = 0

export class Stage {
  readonly name = `pg_temp."tusq_stage_${++stageCount}"`
  /** In how many runs each column is given. */
  readonly #givenCounts = new Map<ColumnInfo, number>()
  #runCount = 0

  constructor(
    private readonly call: Call,
    private readonly table: string,
    private readonly columns: readonly ColumnInfo[],
  ) {}

  async create(): Promise<void> {
    // With NULL, a column has its type's base type, and so none of its checks before the insert.
    const columns = this.columns.map(
      ({ quotedName }) => `coalesce((NULL::${this.table}).${quotedName}, NULL) AS ${quotedName}`,
    )
    await this.#run(`CREATE TABLE ${this.name} AS SELECT ${columns.join(', ')} WITH NO DATA`)
    await this.#run(
      `ALTER TABLE ${this.name} ADD "tusq_given" text, ` +
        'ADD "tusq_position" int8 GENERATED ALWAYS AS IDENTITY (CACHE 1000)',
    )
  }

  /** The run as it goes into the stage: each line also says which columns it gives. */
  admit({ columns, lines }: Run): PlainRun {
    this.#runCount++
    for (const column of columns) {
      this.#givenCounts.set(column, (this.#givenCounts.get(column) ?? 0) + 1)
    }
    const flags = this.columns.map(column => Number(columns.includes(column))).join('')
    const prefix = columns.length > 0 ? `${flags}\t` : flags
    return {
      columns: [GIVEN, ...columns],
      lines: lines.map(line => prefix + line),
    }
  }

  /** Inserts the rows in their order, and gives their number. */
  async store(): Promise<number> {
    const found = (await execute(this.call, command(DEFAULTS, [this.table]))).cells()
    const defaults = new Map(found.map(([name, expression]) => [name, expression]))
    const given = this.columns.filter(column => this.#givenCounts.has(column))
    const values = given.map(column => {
      const fallback = defaults.get(column.name)
      if (!fallback || this.#givenCounts.get(column) === this.#runCount) return column.quotedName
      const isGiven = `substr("tusq_given", ${this.columns.indexOf(column) + 1}, 1) = '1'`
      return `CASE WHEN ${isGiven} THEN ${column.quotedName} ELSE ${fallback} END`
    })
    const names = given.length > 0 ? ` (${given.map(column => column.quotedName).join(', ')})` : ''
    const rows = `SELECT * FROM ${this.name} ORDER BY "tusq_position"`
    const count = await this.#run(
      `INSERT INTO ${this.table}${names} SELECT ${values.join(', ')} FROM (${rows}) AS "staged"`,
    )
    await this.#run(`DROP TABLE ${this.name}`)
    return count
  }

  async #run(sql: string): Promise<number> {
    return (await execute(this.call, unprepared(sql))).count
  }
}
