// The text of an expression is not stable: what the server prints may read back as something that
// it prints differently, and a column's new type changes it too. So where two texts differ, both
// are parsed again on the declared columns until they stop changing.
import { QueryError } from '../../../common/errors.js'
import { quoteName } from '../../../common/quote.js'
import type { Runner } from '../../../driver/runner.js'
import { unsafe } from '../../../dsl/raw.js'
import * as pg from '../../../types/pg.js'
import { byKey, byName, keyOf } from '../names.js'
import type { Column, DeclaredSchema, Domain, Expression, Part, Schema, Table } from '../shapes.js'
import { isEqual } from '../target/parts.js'
import { runAll, tryOut } from './trial.js'

const MAX_ROUNDS = 5
/** Not a temporary table, from which no foreign key could point to a real one. */
const TRIAL = 'tusq_trial'

/** How to have the server parse one kind of text and print it again. */
interface Parser {
  statement(text: string): string
  readonly query: string
}

const CONSTRAINT_TEXT = `SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'tusq_part'`
const COLUMN_TEXT = `SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = '${TRIAL}'::regclass`

const constraintParser: Parser = {
  statement: text => `ALTER TABLE ${TRIAL} ADD CONSTRAINT tusq_part ${text}`,
  query: CONSTRAINT_TEXT,
}

const indexParser: Parser = {
  statement: text => `CREATE INDEX tusq_part ON ${TRIAL} ${text}`,
  query: `SELECT substring(pg_get_indexdef('tusq_part'::regclass) FROM 'USING .*')`,
}

function domainParser({ baseSql }: Domain): Parser {
  return {
    statement: text => `CREATE DOMAIN tusq_domain AS ${baseSql} CONSTRAINT tusq_part ${text}`,
    query: CONSTRAINT_TEXT,
  }
}

function columnParser(typeSql: string, clause: (text: string) => string): Parser {
  return {
    statement: text => `ALTER TABLE ${TRIAL} ADD tusq_column ${typeSql} ${clause(text)}`,
    query: COLUMN_TEXT,
  }
}

function isConstant(text: string): boolean {
  const bare = text.replace(/'(?:[^']|'')*'|::(?:[\w .]|"[^"]*")+|ARRAY|NULL|true|false/g, '')
  return /^[\d\s.,()[\]-]*$/.test(bare)
}

class Bench {
  readonly #db: Runner
  readonly #table: string

  constructor(db: Runner, columns: readonly Column[]) {
    const lines = columns.map(({ name, type, collation }) => {
      return `${quoteName(name)} ${type.typeSql}${collation ? ` COLLATE ${collation}` : ''}`
    })
    this.#db = db
    this.#table = `CREATE TABLE ${TRIAL} (${lines.join(', ')})`
  }

  /** Nothing if the server refuses it, as it does a text that names a column that has gone. */
  async #ask(statements: readonly string[], query: string): Promise<string | undefined> {
    try {
      return await tryOut(this.#db, async tx => {
        await runAll(tx, statements)
        const rows = unsafe(query).rows({ text: pg.text.nullable() })
        return (await tx.first(rows, { prepare: false }))?.text ?? 'NULL'
      })
    } catch (error) {
      if (error instanceof QueryError) return undefined
      throw error
    }
  }

  /** The form that a text settles in, or an earlier one that is among `goals`. */
  async settle(parser: Parser, start: string, goals: readonly string[] = []): Promise<string> {
    let text = start
    for (let round = 0; round < MAX_ROUNDS && !goals.includes(text); round++) {
      const next = await this.#ask([this.#table, parser.statement(text)], parser.query)
      if (next === undefined || next === text) break
      text = next
    }
    return text
  }

  async isSame(parser: Parser, actual: string, declared: string): Promise<boolean> {
    const settled = await this.settle(parser, actual, [declared])
    return settled === declared || settled === (await this.settle(parser, declared))
  }

  /** Constants are compared by value: `0` and `'0'::bigint` are one default. */
  async isSameDefault(typeSql: string, actual: string, declared: string): Promise<boolean> {
    if (!isConstant(actual) || !isConstant(declared)) {
      return this.isSame(
        columnParser(typeSql, text => `DEFAULT (${text})`),
        actual,
        declared,
      )
    }
    const value = (text: string): string => `(${text})::${typeSql}::text`
    const query = `SELECT (${value(actual)} IS NOT DISTINCT FROM ${value(declared)})::text`
    return (await this.#ask([], query)) === 'true'
  }
}

function retold(expression: Expression, { text }: Expression): Expression {
  return { ...expression, text }
}

/** A key has one text, and so has a foreign key that is not raw SQL. */
function mayBeSame(actual: Part, declared: Part): boolean {
  if (actual.kind !== declared.kind) return false
  if (actual.kind === 'foreign key') return declared.reference === null
  const mayVary = ['check', 'exclusion', 'index'].includes(actual.kind)
  return mayVary && declared.columns.every(name => actual.columns.includes(name))
}

async function reconcileParts(
  bench: Bench,
  actual: readonly Part[],
  declared: readonly Part[],
  parserOf: (part: Part) => Parser,
): Promise<Part[]> {
  const parts: Part[] = []
  for (const part of actual) {
    const isSettled = part.isInherited || declared.some(other => isEqual(part, other))
    const rivals = isSettled ? [] : declared.filter(other => mayBeSame(part, other))
    let { definition } = part
    for (const rival of rivals) {
      if (!(await bench.isSame(parserOf(part), definition.text, rival.definition.text))) continue
      definition = retold(definition, rival.definition)
      break
    }
    parts.push({ ...part, definition })
  }
  return parts
}

function differ(a: Expression | null, b: Expression | null): boolean {
  return a !== null && b !== null && a.text !== b.text
}

async function reconcileDefault(
  bench: Bench,
  typeSql: string,
  actual: Expression | null,
  declared: Expression | null,
): Promise<Expression | null> {
  if (!actual || !declared || !differ(actual, declared)) return actual
  const isSame = await bench.isSameDefault(typeSql, actual.text, declared.text)
  return isSame ? retold(actual, declared) : actual
}

async function reconcileColumn(
  bench: Bench,
  actual: Column,
  declared: Column | undefined,
): Promise<Column> {
  const { typeSql } = actual.type
  if (!declared || declared.type.typeSql !== typeSql || declared.sequence) return actual
  if (actual.generated && declared.generated && differ(actual.generated, declared.generated)) {
    const parser = columnParser(typeSql, text => `GENERATED ALWAYS AS (${text}) STORED`)
    const isSame = await bench.isSame(parser, actual.generated.text, declared.generated.text)
    return isSame ? { ...actual, generated: retold(actual.generated, declared.generated) } : actual
  }
  return {
    ...actual,
    default: await reconcileDefault(bench, typeSql, actual.default, declared.default),
  }
}

async function reconcileTable(db: Runner, actual: Table, declared: Table): Promise<Table> {
  // A partition has the columns of its parent.
  const bench = new Bench(db, declared.bound ? actual.columns : declared.columns)
  const declaredColumns = byName(declared.columns)
  const columns: Column[] = []
  for (const column of actual.columns) {
    columns.push(await reconcileColumn(bench, column, declaredColumns.get(column.name)))
  }
  const parserOf = (part: Part): Parser => (part.kind === 'index' ? indexParser : constraintParser)
  return {
    ...actual,
    columns,
    parts: await reconcileParts(bench, actual.parts, declared.parts, parserOf),
  }
}

async function reconcileDomain(db: Runner, actual: Domain, declared: Domain): Promise<Domain> {
  const bench = new Bench(db, [])
  return {
    ...actual,
    default: await reconcileDefault(bench, declared.baseSql, actual.default, declared.default),
    parts: await reconcileParts(bench, actual.parts, declared.parts, () => domainParser(declared)),
  }
}

/** `actual`, with each expression that means the same as the declared one given that one's text. */
export async function reconcile(
  db: Runner,
  actual: Schema,
  declared: DeclaredSchema,
): Promise<Schema> {
  const [declaredTables, declaredTypes] = [byKey(declared.tables), byKey(declared.types)]
  const tables = []
  for (const table of actual.tables) {
    const model = declaredTables.get(keyOf(table))
    tables.push(model ? await reconcileTable(db, table, model) : table)
  }
  const types = []
  for (const type of actual.types) {
    const model = declaredTypes.get(keyOf(type))
    const areDomains = type.kind === 'domain' && model?.kind === 'domain'
    types.push(areDomains ? await reconcileDomain(db, type, model) : type)
  }
  return { ...actual, tables, types }
}
