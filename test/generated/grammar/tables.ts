// Random tables with their rows, and the code that declares and makes them.
import type { Choices } from '../engine/choices.js'
import { elementTypes, type Type } from './catalogue.js'
import { objectShape, type Shape, valueShape } from './shapes.js'
import { allTypes, compares, typeNamed } from './types.js'
import { objectSource, sourceOf } from './values.js'

export interface Column {
  readonly name: string
  readonly type: Type
  readonly isNullable: boolean
  /** The column's default, if it has one. */
  readonly fallback?: unknown
  readonly isGenerated?: boolean
  readonly onInsert?: Callback | undefined
  readonly onUpdate?: Callback | undefined
}

/** What a column's callback gives. It is always the same, so that two routes can be compared. */
interface Callback {
  readonly value: unknown
  readonly isExpression: boolean
}

/** A getter or a method of a model. */
interface Member {
  readonly code: string
  /** What follows a table to use it. */
  readonly use: string
  readonly shape: Shape
}

/** Besides its columns, each has an `id` that differs from row to row. */
export interface Table {
  readonly name: string
  readonly hasPrimaryKey: boolean
  readonly columns: readonly Column[]
  readonly members: readonly Member[]
  readonly rows: readonly Readonly<Record<string, unknown>>[]
}

export const TABLE_NAMES = ['Ant', 'Bee', 'Cat']

export const id: Column = { name: 'id', type: typeNamed('int4'), isNullable: false }
const generated: Column = { ...id, name: 'twice', isGenerated: true }

const members: readonly Member[] = [
  { code: 'get key() { return this.id }', use: '.key', shape: valueShape(id) },
  {
    code: 'card() { return { next: this.id.plus(1) } }',
    use: '.card()',
    shape: objectShape([['next', valueShape(id)]]),
  },
  {
    code: 'wrapped() { return sql.select().cols(() => ({ id: this.id })).nested() }',
    use: '.wrapped()',
    shape: { kind: 'nested', row: objectShape([['id', valueShape(id)]]), isNullable: false },
  },
]

export function sampleOf(choose: Choices, { type, isNullable }: Column): unknown {
  if (isNullable && choose.chance(0.3)) return null
  return type.samples[choose.pick([...type.samples.keys()])]
}

export function randomTables(choose: Choices, hasCallbacks: boolean): Table[] {
  // A few types and their kin, so that columns of different tables can meet.
  const palette = choose.list(6, 6, () => choose.pick(choose.chance(0.7) ? elementTypes : allTypes))
  const types = palette.flatMap(type => [
    type,
    choose.pick(allTypes.filter(t => compares(type, t))),
  ])
  return TABLE_NAMES.map((name, place) => {
    const columns = choose.list(4, 6, (index): Column => {
      const type = choose.pick(types)
      const column = { name: `${type.name.replace(/\W+/, 's')}${'ABCDEF'[index]}`, type }
      const fallback = choose.maybe(0.2, () => sampleOf(choose, { ...column, isNullable: false }))
      const [onInsert, onUpdate] = choose.list(2, 2, () =>
        choose.maybe(hasCallbacks ? 0.15 : 0, () => ({
          value: sampleOf(choose, { ...column, isNullable: false }),
          isExpression: choose.chance(0.4),
        })),
      )
      return { ...column, isNullable: choose.chance(0.5), fallback, onInsert, onUpdate }
    })
    const rows = choose.list(place === 2 ? 0 : 3, 6, index => ({
      id: index + 1 + place,
      ...Object.fromEntries(columns.map(column => [column.name, sampleOf(choose, column)])),
    }))
    return {
      name,
      hasPrimaryKey: place === 0 || choose.chance(0.5),
      columns: choose.chance(0.2) ? [...columns, generated] : columns,
      members: members.filter(() => choose.chance(0.25)),
      rows,
    }
  })
}

export function shapeOf(table: Table): Shape {
  return objectShape([id, ...table.columns].map(column => [column.name, valueShape(column)]))
}

function typeSource({ type, isNullable }: Column): string {
  return isNullable ? `${type.code}.nullable()` : type.code
}

/** The columns as `sql.values` and `sql.cache` take them. */
export function declarationOf(columns: readonly Column[]): string {
  return objectSource(columns.map(column => [column.name, typeSource(column)]))
}

function callbackSource({ code }: Type, { value, isExpression }: Callback): string {
  return `() => (${isExpression ? `sql.value(${sourceOf(value)}, ${code})` : sourceOf(value)})`
}

function columnSource(column: Column): string {
  const { name, type, isNullable, fallback, isGenerated, onInsert, onUpdate } = column
  const options = [
    isNullable && '.nullable()',
    fallback !== undefined && `.default(${sourceOf(fallback)})`,
    onInsert && `.onInsert(${callbackSource(type, onInsert)})`,
    onUpdate && `.onUpdate(${callbackSource(type, onUpdate)})`,
    isGenerated && '.generated(sql`id * 2`)',
  ]
  return `${name} = column(${type.code}${type.domain ? `, '${name}'` : ''})${options.filter(Boolean).join('')}`
}

export function modelSource({ name, hasPrimaryKey, columns, members }: Table): string {
  const key = columnSource(id) + (hasPrimaryKey ? '.primaryKey()' : '')
  const lines = [key, ...columns.map(columnSource), ...members.map(member => member.code)]
  return `class ${name} extends Model('${name.toLowerCase()}') {\n  ${lines.join('\n  ')}\n}`
}

/** The code of a list of the statements that give the tables their domains and their rows. */
export function contentsSource(tables: readonly Table[]): string {
  const statements = tables.flatMap(({ name, columns, rows }) => [
    ...columns.flatMap(({ name: key, type: { domain } }) => {
      return domain ? `sql\`alter table ${name} alter "${key}" type ${domain}\`` : []
    }),
    ...rows.map(row => `sql.insert(${name}).values(${sourceOf(row)})`),
  ])
  return `[${statements.map(statement => `\n    ${statement},`).join('')}\n  ]`
}
