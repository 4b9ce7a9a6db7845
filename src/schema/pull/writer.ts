// Writes the source of a module of models.
import { snakeCase } from '../../model/info.js'
import type { CatalogForeignKey, CatalogType, LiveColumn, LiveTable } from '../catalog/shapes.js'
import {
  callCode,
  camelCase,
  commentLines,
  listCode,
  Names,
  objectCode,
  recase,
  stringCode,
} from './code.js'
import { builtInCode, customCode, defaultCode, schemaCode } from './column-type.js'

/** What a field cannot be called: it would hide a member, or go on from the line before. */
const RESERVED_KEYS = [...Object.getOwnPropertyNames(Object.prototype), 'in', 'instanceof']
const RESERVED_NAMES = ['Model', 'ModelClass', 'Object']

interface NamedTable {
  readonly table: LiveTable
  readonly className: string
  /** Each column's property, by its SQL name. */
  readonly keys: ReadonlyMap<string, string>
}

function propertiesOf({ columns }: LiveTable): Map<string, string> {
  const names = new Names(RESERVED_KEYS)
  const wishes = columns.map(({ name }) => ({ name, wish: camelCase(name, 'column') }))
  // Of two that collide, the one that needs no SQL name beside it gets the plain property.
  const rank = ({ name, wish }: (typeof wishes)[number]): number => Number(snakeCase(wish) !== name)
  const byClaim = wishes.sort((a, b) => rank(a) - rank(b))
  return new Map(
    byClaim.map(({ name, wish }) => [
      name,
      names.take(RESERVED_KEYS.includes(wish) ? `${wish}_` : wish),
    ]),
  )
}

function keysOf({ keys }: NamedTable, columns: readonly string[]): string[] {
  return columns.map(name => `${keys.get(name)}`)
}

function primaryKeyOf({ keys }: LiveTable): string[] {
  return keys.find(key => key.isPrimary)?.columns ?? []
}

function isSameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index])
}

function actionsOf({ onDelete, onUpdate }: CatalogForeignKey): Record<string, string | false> {
  const code = (action: string): string | false => action !== 'no action' && stringCode(action)
  return { onDelete: code(onDelete), onUpdate: code(onUpdate) }
}

/** The primary key, if marking its columns would give them in another order. */
function reorderedKey(table: LiveTable): string[] | undefined {
  const key = primaryKeyOf(table)
  const inTableOrder = table.columns.map(column => column.name).filter(name => key.includes(name))
  return isSameList(key, inTableOrder) ? undefined : key
}

export class ModelWriter {
  readonly warnings: string[] = []
  readonly #names = new Names(RESERVED_NAMES)
  readonly #tables: Map<string, NamedTable>
  readonly #enums = new Map<CatalogType, string>()
  readonly #imports = new Set(['Model'])

  constructor(tables: readonly LiveTable[]) {
    this.#tables = new Map(
      tables.map(table => {
        const wishes = [table.name, `${table.schema} ${table.name}`]
        const [plain = '', qualified = ''] = wishes.map(name => recase(camelCase(name, 'table')))
        const className = this.#names.take(plain, table.schema === 'public' ? plain : qualified)
        return [table.id, { table, className, keys: propertiesOf(table) }]
      }),
    )
  }

  source(): string {
    const classes = Array.from(this.#tables.values(), table => this.#classCode(table))
    if (classes.length === 0) return 'export {}\n'
    const enums = Array.from(this.#enums, ([type, name]) => {
      const options = objectCode({ schema: schemaCode(type) })
      const call = callCode('pg.enum', stringCode(type.name), listCode(type.labels ?? []), options)
      return `export const ${name} = ${call}`
    })
    const order = ['column', 'fn', 'Model', 'type ModelClass', 'pg', 'sql']
    const imports = `import { ${order.filter(name => this.#imports.has(name)).join(', ')} } from 'tusq'`
    return `${[imports, enums.sort().join('\n'), ...classes].filter(Boolean).join('\n\n')}\n`
  }

  #classCode(named: NamedTable): string {
    const { table, className } = named
    // One that points out of the pulled schemas has no model to point to.
    const unwritten = new Set(table.foreignKeys.filter(key => this.#tables.has(key.table)))
    const fields = table.columns.flatMap(column => {
      const lines = [...commentLines(column.comment), this.#fieldCode(named, column, unwritten)]
      return lines.map(line => `  ${line}`)
    })
    const base = callCode('Model', stringCode(table.name), this.#optionsCode(named, [...unwritten]))
    const body = fields.length > 0 ? `{\n${fields.join('\n')}\n}` : '{}'
    return [
      ...commentLines(table.comment),
      `export class ${className} extends ${base} ${body}`,
    ].join('\n')
  }

  #optionsCode(named: NamedTable, foreignKeys: readonly CatalogForeignKey[]): string | undefined {
    const { table } = named
    const listOfKeys = (columns: readonly string[]): string => listCode(keysOf(named, columns))
    const primaryKey = reorderedKey(table)
    const uniques = table.keys.filter(key => !key.isPrimary && key.columns.length > 1)
    const references = foreignKeys.map(key => {
      const target = this.#tables.get(key.table) as NamedTable
      this.#imports.add('type ModelClass')
      const code = objectCode({
        columns: listOfKeys(key.columns),
        // With its type written out, as the compiler cannot infer one for models in a cycle.
        references: `(): ModelClass => ${target.className}`,
        keys: listCode(keysOf(target, key.keys)),
        ...actionsOf(key),
      })
      return `\n  ${code},`
    })
    return objectCode({
      schema: schemaCode(table),
      view: table.isView && 'true',
      primaryKey: primaryKey && listOfKeys(primaryKey),
      unique: uniques.length > 0 && `[${uniques.map(key => listOfKeys(key.columns)).join(', ')}]`,
      foreignKeys: references.length > 0 && `[${references.join('')}\n]`,
    })
  }

  #fieldCode(named: NamedTable, column: LiveColumn, unwritten: Set<CatalogForeignKey>): string {
    const { table } = named
    const { name } = column
    const key = `${named.keys.get(name)}`
    const isAlone = ({ columns }: { columns: string[] }): boolean => isSameList(columns, [name])
    const reference = [...unwritten].find(isAlone)
    if (reference) unwritten.delete(reference)
    const source = table.isView ? '' : defaultCode(column)

    const used = /^\.\w+\((fn|sql)\b/.exec(source)?.[1]
    for (const imported of ['column', 'pg', used ?? 'pg']) this.#imports.add(imported)
    const parts = [
      callCode(
        'column',
        this.#typeCode(table, column),
        snakeCase(key) !== name && stringCode(name),
      ),
      (table.isView || !column.isNotNull) && '.nullable()',
      primaryKeyOf(table).includes(name) && !reorderedKey(table) && '.primaryKey()',
      table.keys.some(unique => !unique.isPrimary && isAlone(unique)) && '.unique()',
      source,
      reference && this.#referenceCode(reference),
    ]
    return `${key} = ${parts.filter(Boolean).join('')}`
  }

  #referenceCode(reference: CatalogForeignKey): string {
    const target = this.#tables.get(reference.table) as NamedTable
    const options = objectCode(actionsOf(reference))
    const isImplied = !options && isSameList(reference.keys, primaryKeyOf(target.table))
    const key = !isImplied && stringCode(keysOf(target, reference.keys).join())
    return callCode('.references', `() => ${target.className}`, key, options)
  }

  #typeCode(table: LiveTable, column: LiveColumn): string {
    const { base, dimensions } = column
    let code = base.labels ? this.#enumName(base) : builtInCode(column)
    if (code === undefined) {
      code = customCode(column)
      this.warnings.push(
        `${table.name}.${column.name} has the type ${column.typeSql}, which tusq does not know. ` +
          'It is read and written as text.',
      )
    }
    if (base.labels && column.domains.length > 0) {
      this.warnings.push(
        `${table.name}.${column.name} is a domain over an enum, which PostgreSQL cannot compare. ` +
          `To filter by it, first call cast(${code}).`,
      )
    }
    return 'pg.array('.repeat(dimensions) + code + ')'.repeat(dimensions)
  }

  #enumName(type: CatalogType): string {
    const name = this.#enums.get(type) ?? this.#names.take(`${camelCase(type.name, 'some')}Enum`)
    this.#enums.set(type, name)
    return name
  }
}
