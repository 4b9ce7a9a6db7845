// Random pairs of schemas. Whatever its type, a column holds 1, 2 and 3 in the three rows of its
// table, so every key, check and foreign key that is drawn here holds for them.
import fc from 'fast-check'

const TYPES = {
  number: ['int', 'int', 'bigint', 'smallint', 'numeric(12,2)', 'amount'],
  text: ['text', 'varchar(5)', 'varchar(20)', 'text collate "POSIX"', 'label'],
  level: ['level'],
  list: ['int[]', 'bigint[]', 'text[]'],
}
type Family = keyof typeof TYPES

interface Column {
  id: number
  name: string
  family: Family
  type: string
  isNotNull: boolean
  fill: 'none' | 'default' | 'serial' | 'identity' | 'shared'
  /** The id of the column that it is generated from. */
  source?: number | undefined
  factor: number
  comment: boolean
  /** It is new, so its rows hold null or its default. */
  isNew: boolean
}

const KINDS = [
  ...['primary key', 'unique', 'unique index', 'index', 'partial index', 'expression index'],
  ...['check', 'check', 'foreign key', 'foreign key', 'foreign key', 'exclusion'],
] as const

interface Part {
  kind: (typeof KINDS)[number]
  name: string
  columns: number[]
  variant: number
}

interface Table {
  id: number
  schema: string
  name: string
  partitioning: 'none' | 'range' | 'other range' | 'hash'
  columns: Column[]
  parts: Part[]
  isNew: boolean
}

interface Schema {
  tables: Table[]
  /** The first three are in use. */
  labels: string[]
  extraLabels: string[]
  amount: string
  labelCheck: number
  /** The ids of the columns that a view, a trigger and a policy use. */
  watched: number[]
}

class Dice {
  readonly #numbers: number[]
  #ids = 0

  constructor(seed: number) {
    this.#numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 4000 })
  }

  below = (limit: number) => (this.#numbers.pop() as number) % limit
  chance = (percent: number) => this.below(100) < percent
  pick = <Item>(items: readonly Item[]) => items[this.below(items.length)] as Item
  some = <Item>(most: number, make: () => Item) =>
    Array.from({ length: this.below(most + 1) }, make)
  id = () => ++this.#ids
}

const isInteger = ({ type }: Column) => /^(?:small|big)?int$/.test(type)
const counts = (column: Column) => isInteger(column) && /serial|identity/.test(column.fill)
const isFull = (column: Column) => !column.isNew || counts(column) || column.fill === 'default'
const isDistinct = (column: Column) => !column.source && (!column.isNew || counts(column))
const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`
const nameOf = (table: Table) => `${table.schema}.${quoted(table.name)}`

function newColumn(dice: Dice, isNew: boolean): Column {
  const id = dice.id()
  const family = dice.pick<Family>(['number', 'number', 'number', 'text', 'text', 'level', 'list'])
  return {
    id,
    family,
    isNew,
    factor: 2,
    name: dice.pick([`c${id}`, `c${id}`, `Col ${id}`, `it's "${id}"`]),
    type: dice.pick(TYPES[family]),
    isNotNull: dice.chance(40),
    fill: dice.pick(['none', 'none', 'none', 'default', 'default', 'serial', 'identity', 'shared']),
    comment: dice.chance(20),
  }
}

function newPart(dice: Dice, columns: Column[]): Part {
  const ids = new Set([dice.pick(columns), ...dice.some(1, () => dice.pick(columns))])
  const name = dice.chance(50) ? '' : `part${dice.below(12)}`
  return {
    kind: dice.pick(KINDS),
    name,
    columns: Array.from(ids, one => one.id),
    variant: dice.below(60),
  }
}

function addColumns(dice: Dice, table: Table, most: number, isNew: boolean): void {
  for (const column of dice.some(most, () => newColumn(dice, isNew))) {
    const source = dice.pick(table.columns)
    if (source && !source.source && source.family !== 'list' && dice.chance(20)) {
      Object.assign(column, {
        source: source.id,
        family: 'number',
        type: 'bigint',
        fill: 'none',
        isNotNull: false,
      })
    }
    table.columns.push(column)
  }
}

function newTable(dice: Dice, isNew: boolean): Table {
  const id = dice.id()
  const partitioning = dice.chance(15) ? dice.pick(['range', 'hash'] as const) : 'none'
  const schema = dice.pick(['public', 'public', 'public', 'app'])
  const columns = [newColumn(dice, false), newColumn(dice, false)]
  const table: Table = { id, schema, name: `t${id}`, partitioning, columns, parts: [], isNew }
  addColumns(dice, table, 4, false)
  table.parts = dice.some(7, () => newPart(dice, table.columns))
  return table
}

function changeColumn(dice: Dice, column: Column): void {
  if (column.source) {
    if (dice.chance(40)) column.factor++
    return
  }
  const other = newColumn(dice, false)
  // A number's text is not the same in every type, which a foreign key would notice.
  const canCross = /^(?:text|number)$/.test(column.family) && !/numeric|amount/.test(column.type)
  if (canCross && dice.chance(10)) column.family = column.family === 'text' ? 'number' : 'text'
  if (!TYPES[column.family].includes(column.type) || dice.chance(20))
    column.type = dice.pick(TYPES[column.family])
  if (dice.chance(20)) column.isNotNull = other.isNotNull
  if (dice.chance(20)) column.fill = other.fill
  if (dice.chance(20)) column.comment = other.comment
}

/** Some get new names, and some the name of another, which is dropped or renamed in its turn. */
function rename(dice: Dice, items: { id: number; name: string }[], free: string[]): void {
  for (const item of items.filter(() => dice.chance(12))) {
    const other = dice.pick(items)
    if (dice.chance(25)) [item.name, other.name] = [other.name, item.name]
    else item.name = free.pop() ?? `renamed${item.id}`
  }
}

function changeTable(dice: Dice, table: Table, watched: number[]): void {
  const dropped = table.columns
    .slice(1)
    .filter(({ id }) => !watched.includes(id) && dice.chance(12))
  const isGone = (column: Column) =>
    dropped.some(({ id }) => id === column.id || id === column.source)
  table.columns = table.columns.filter(column => !isGone(column))
  for (const column of table.columns) changeColumn(dice, column)
  rename(
    dice,
    table.columns,
    dropped.map(column => column.name),
  )
  addColumns(dice, table, 2, true)

  table.parts = table.parts.filter(() => dice.chance(80))
  for (const part of table.parts) {
    const other = newPart(dice, table.columns)
    if (dice.chance(30))
      Object.assign(
        part,
        dice.pick([
          { name: other.name },
          { variant: other.variant },
          { columns: other.columns },
          { kind: other.kind },
        ]),
      )
  }
  table.parts.push(...dice.some(3, () => newPart(dice, table.columns)))
  if (dice.chance(table.partitioning === 'none' ? 5 : 40))
    table.partitioning = dice.pick(['none', 'range', 'other range', 'other range', 'hash'])
  if (dice.chance(6)) table.schema = table.schema === 'app' ? 'public' : 'app'
}

function changed(dice: Dice, before: Schema): Schema {
  const schema = structuredClone(before)
  const isWatched = (table: Table) => table.columns.some(({ id }) => schema.watched.includes(id))
  const dropped = schema.tables.slice(1).filter(table => !isWatched(table) && dice.chance(15))
  schema.tables = schema.tables.filter(table => !dropped.includes(table))
  for (const table of schema.tables) changeTable(dice, table, schema.watched)
  rename(
    dice,
    schema.tables,
    dropped.map(table => table.name),
  )
  schema.tables.push(...dice.some(2, () => newTable(dice, true)))
  if (dice.chance(20)) schema.labels[0] = 'first'
  if (dice.chance(40)) schema.extraLabels = dice.pick([[], ['x', 'y', 'z'], ['y', 'x'], ['z', 'x']])
  if (dice.chance(20)) schema.amount = dice.pick(['numeric(14,2)', 'numeric(10,2) default 1'])
  if (dice.chance(20)) schema.labelCheck++
  return schema
}

function literalOf({ family }: Column, row: number, schema: Schema): string {
  if (family === 'level') return `'${schema.labels[row - 1]}'`
  return family === 'number' ? `${row}` : family === 'list' ? `'{${row}}'` : `'${row}'`
}

function expressionOn(column: Column, schema: Schema, variant: number): string {
  const name = quoted(column.name)
  if (column.family === 'level') return `(${name} = '${schema.labels[variant % 3]}')::int`
  if (column.family === 'list') return `cardinality(${name}) + ${variant % 3}`
  return `${column.family === 'text' ? `length(${name})` : name} * ${1 + (variant % 3)}`
}

function conditionOn(column: Column, schema: Schema, variant: number): string {
  const name = quoted(column.name)
  if (column.family === 'text' && variant % 2) return `${name} not in ('a', 'b${variant % 4}')`
  return `${expressionOn(column, schema, variant)} between 0 and ${9000 + (variant % 2)} and ${name} = ${name}`
}

function columnSql(column: Column, table: Table, schema: Schema): string {
  const source = table.columns.find(({ id }) => id === column.source)
  const { fill, type } = column
  const clauses = [
    quoted(column.name),
    counts(column) && fill === 'serial' ? type.replace('int', 'serial') : type,
  ]
  if (source)
    clauses.push(`generated always as (${expressionOn(source, schema, column.factor)}) stored`)
  if (counts(column) && fill === 'identity') clauses.push('generated by default as identity')
  if (fill === 'default') clauses.push(`default ${literalOf(column, 1, schema)}`)
  if (fill === 'shared' && isInteger(column) && !column.isNew)
    clauses.push(`default nextval('shared')`)
  if (column.isNotNull && isFull(column)) clauses.push('not null')
  return clauses.join(' ')
}

const PARTITIONS = {
  none: [],
  range: ['for values from (minvalue) to (100)', 'default'],
  'other range': ['for values from (0) to (50)', 'for values from (50) to (60)', 'default'],
  hash: [0, 1].map(remainder => `for values with (modulus 2, remainder ${remainder})`),
}

function tableSql(table: Table, schema: Schema): string[] {
  const { partitioning, columns } = table
  const key =
    partitioning === 'none' ? '' : `partition by ${partitioning.replace('other ', '')} (k)`
  const lines = ['k int not null', ...columns.map(column => columnSql(column, table, schema))]
  return [
    `create table ${nameOf(table)} (${lines.join(', ')}) ${key}`,
    ...PARTITIONS[partitioning].map((bound, index) => {
      return `create table slice${table.id}_${index} partition of ${nameOf(table)} ${bound}`
    }),
    ...columns.flatMap(({ name, comment }) => {
      return comment ? `comment on column ${nameOf(table)}.${quoted(name)} is 'A\\b; --'` : []
    }),
  ]
}

/** Leaves out each part that its columns do not allow. */
function partsSql(schema: Schema): string[] {
  const names = new Set<string>()
  const keys: { table: Table; column: Column }[] = []
  const write = (
    table: Table,
    { kind, name: wish, columns: ids, variant }: Part,
  ): string | false => {
    const columns = ids.flatMap(id => table.columns.find(column => column.id === id) ?? [])
    const [first] = columns
    if (!first) return false
    const name = names.has(wish) ? '' : wish
    names.add(name)
    const isPartitioned = table.partitioning !== 'none'
    const list = [
      ...columns.map(column => quoted(column.name)),
      ...(isPartitioned ? ['k'] : []),
    ].join()
    const add = `alter table ${nameOf(table)} add ${name && `constraint ${name}`}`
    const on = `index ${name} on ${nameOf(table)}`
    const notValid = variant % 7 === 0 && !isPartitioned ? 'not valid' : ''
    if (kind === 'check') return `${add} check (${conditionOn(first, schema, variant)}) ${notValid}`
    if (kind === 'index') return `create ${on} (${list} ${variant % 2 ? 'desc' : ''})`
    if (kind === 'partial index')
      return `create ${on} (${list}) where ${conditionOn(first, schema, variant)}`
    if (kind === 'expression index')
      return `create ${on} ((${expressionOn(first, schema, variant)}))`
    if (kind === 'foreign key') {
      const isComparable = (other: Column) =>
        isInteger(first) ? isInteger(other) : first.family !== 'number' && first.type === other.type
      const fitting = keys.filter(
        key => isComparable(key.column) && (table.isNew || !key.table.isNew),
      )
      const key = fitting[variant % fitting.length]
      if (!key || first.source || first.family === 'list') return false
      const action = ['', 'on delete cascade', 'deferrable'][variant % 3]
      return `${add} foreign key (${quoted(first.name)}) references ${nameOf(key.table)} (${quoted(key.column.name)}) ${action} ${notValid}`
    }
    if (!columns.some(isDistinct)) return false
    if (kind === 'exclusion')
      return !isPartitioned && isDistinct(first) && `${add} exclude (${quoted(first.name)} with =)`
    if (kind === 'unique' && variant % 5 === 0) return `${add} unique (${list}) deferrable`
    if (kind === 'primary key') {
      if (names.has(nameOf(table)) || !columns.every(one => isFull(one) && !one.source))
        return false
      names.add(nameOf(table))
    }
    if (columns.length === 1 && !isPartitioned) keys.push({ table, column: first })
    return kind === 'unique index' ? `create unique ${on} (${list})` : `${add} ${kind} (${list})`
  }
  const all = schema.tables.flatMap(table => table.parts.map(part => ({ table, part })))
  const last = ({ part }: { part: Part }) => Number(part.kind === 'foreign key')
  return all
    .sort((a, b) => last(a) - last(b))
    .flatMap(({ table, part }) => write(table, part) || [])
}

function dependentsSql(schema: Schema): string[] {
  return schema.tables.flatMap(table => {
    return table.columns
      .filter(({ id }) => schema.watched.includes(id))
      .flatMap(({ id, name }) => [
        `create view v${id} as select ${quoted(name)} as x from ${nameOf(table)}`,
        `create view w${id} as select x from v${id}`,
        `grant select on v${id} to public`,
        `create policy p${id} on ${nameOf(table)} using (num_nulls(${quoted(name)}) = 0)`,
        `create trigger g${id} after update of ${quoted(name)} on ${nameOf(table)} execute function nothing()`,
      ])
  })
}

function schemaSql(schema: Schema): string {
  const labels = [...schema.labels, ...schema.extraLabels].map(label => `'${label}'`)
  return [
    'create schema app',
    'create sequence shared start 4',
    `create function nothing() returns trigger language plpgsql as 'begin return null; end'`,
    `create type level as enum (${labels})`,
    `create domain amount as ${schema.amount}`,
    `create domain label as varchar(9) check (value not in ('a', 'b${schema.labelCheck}'))`,
    ...schema.tables.flatMap(table => tableSql(table, schema)),
    ...partsSql(schema),
    ...dependentsSql(schema),
  ].join(';\n')
}

/** In one statement, as the tables may point to each other. */
function rowsSql(schema: Schema): string {
  const inserts = schema.tables.map(table => {
    const columns = table.columns.filter(column => !column.source)
    const rows = [1, 2, 3].map(
      row => `(${[row, ...columns.map(column => literalOf(column, row, schema))]})`,
    )
    return `i${table.id} as (insert into ${nameOf(table)} (k, ${columns.map(column => quoted(column.name))}) values ${rows})`
  })
  return `with ${inserts.join(',\n')} select;
    select setval(oid, 3) from pg_class where relkind = 'S' and relname <> 'shared'`
}

function flagsFor(before: Schema, after: Schema): { rename: string[]; drop: string[] } {
  const flags = {
    rename: after.labels[0] === 'first' ? ['level.one=first'] : [],
    drop: [] as string[],
  }
  for (const old of before.tables) {
    const table = after.tables.find(({ id }) => id === old.id)
    if (!table) {
      flags.drop.push(nameOf(old))
      continue
    }
    if (nameOf(old) !== nameOf(table)) flags.rename.push(`${nameOf(old)}=${nameOf(table)}`)
    for (const { id, name } of old.columns) {
      const column = table.columns.find(other => other.id === id)
      const path = `${nameOf(table)}.${quoted(name)}`
      if (!column) flags.drop.push(path)
      else if (column.name !== name) flags.rename.push(`${path}=${quoted(column.name)}`)
    }
  }
  return flags
}

/** Queries that each give `(1)`, `(2)` and `(3)` if the values and the counters have been kept. */
function checksFor({ tables, labels }: Schema): string[] {
  return tables
    .filter(table => !table.isNew)
    .flatMap(table => {
      return table.columns
        .filter(column => !column.isNew && !column.source)
        .flatMap(column => {
          const name = quoted(column.name)
          const value =
            column.family === 'level'
              ? `array_position('{${labels}}'::text[], ${name}::text)`
              : `btrim(${name}::text, '{}')::numeric::int`
          const sequence = `pg_get_serial_sequence('${nameOf(table)}', '${column.name.replaceAll("'", "''")}')`
          const unused = `select k from ${nameOf(table)} where nextval(${sequence}) > 3 order by k`
          return [
            `select ${value} from ${nameOf(table)} order by k`,
            ...(counts(column) ? [unused] : []),
          ]
        })
    })
}

export function randomPair(seed: number) {
  const dice = new Dice(seed)
  const tables = [
    newTable(dice, false),
    newTable(dice, false),
    ...dice.some(2, () => newTable(dice, false)),
  ]
  const stored = tables.flatMap(table => table.columns).filter(column => !column.source)
  const before: Schema = {
    tables,
    amount: 'numeric(10,2)',
    labelCheck: 0,
    labels: ['one', 'two', 'three'],
    extraLabels: ['x', 'y'],
    watched: stored.flatMap(({ id }) => (dice.chance(12) ? id : [])),
  }
  const after = changed(dice, before)
  const change = { before: schemaSql(before), rows: rowsSql(before), after: schemaSql(after) }
  return {
    change: { ...change, ...flagsFor(before, after), dropUndeclared: true },
    checks: checksFor(after),
  }
}
