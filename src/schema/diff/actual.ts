// A catalog in the form that is compared.
import { lookUp } from '../../common/lookup.js'
import { quoteName } from '../../common/quote.js'
import type {
  Catalog,
  CatalogCheck,
  CatalogForeignKey,
  CatalogIndex,
  CatalogKey,
  CatalogSequence,
  CatalogType,
  LiveColumn,
  LiveTable,
} from '../catalog/shapes.js'
import { withoutDefaults } from '../ddl/sequences.js'
import { byId, columnList, type SearchPath } from './names.js'
import type {
  Column,
  Domain,
  Expression,
  Named,
  Part,
  PartIndex,
  Schema,
  Sequence,
  Table,
  UserType,
} from './shapes.js'

export function verbatim(text: string): Expression {
  return { text, sql: text }
}

function expressionOf(text: string | null): Expression | null {
  return text === null ? null : verbatim(text)
}

function indexOf(index: CatalogIndex): PartIndex {
  const { id, definition, isUnique, isClustered, isReplicaIdentity, parts, where } = index
  const columns = parts.flatMap(part => part.column ?? [])
  const key = isUnique && where === null && columns.length === parts.length ? columns : null
  return { id, definition, isUnique, key, isClustered, isReplicaIdentity }
}

export function indexPart(index: CatalogIndex): Part {
  const { id, name, columns, isInherited, comment } = index
  const definition = verbatim(index.definition)
  const common = { id, name, definition, columns, isInherited, comment }
  return { ...common, kind: 'index', index: indexOf(index), reference: null, isValid: true }
}

export function constraintPart(constraint: CatalogCheck | CatalogKey): Part {
  const { id, kind, name, isInherited, comment } = constraint
  const isValid = constraint.isValid || constraint.definition.endsWith(' NOT ENFORCED')
  const index = constraint.kind === 'check' ? null : constraint.index
  return {
    id,
    kind,
    name,
    isValid,
    isInherited,
    comment,
    definition: verbatim(constraint.definition),
    columns: (index ?? constraint).columns,
    index: index && indexOf(index),
    reference: null,
  }
}

type ForeignKeyFacts = Pick<
  CatalogForeignKey,
  | 'name'
  | 'columns'
  | 'keys'
  | 'onUpdate'
  | 'onDelete'
  | 'setColumns'
  | 'isMatchFull'
  | 'isDeferrable'
  | 'isDeferred'
  | 'isValid'
  | 'isInherited'
  | 'comment'
>

/** It has no expression in it, so its text is the same for a model's as for the server's. */
export function foreignKeyPart(id: string | null, key: ForeignKeyFacts, table: Named): Part {
  const { name, columns, keys, isValid, isInherited, comment } = key
  const action = (event: string, does: string): string =>
    does === 'no action' ? '' : ` ON ${event} ${does.toUpperCase()}`
  const actions = action('UPDATE', key.onUpdate) + action('DELETE', key.onDelete)
  const options = [
    key.isMatchFull && ' MATCH FULL',
    actions,
    key.setColumns.length > 0 && ` ${columnList(key.setColumns)}`,
    key.isDeferrable && ' DEFERRABLE',
    key.isDeferred && ' INITIALLY DEFERRED',
  ]
  const pointingAt = (target: string): string =>
    `FOREIGN KEY ${columnList(columns)} REFERENCES ${target} ${columnList(keys)}` +
    options.filter(Boolean).join('')
  const text = pointingAt(`${quoteName(table.schema)}.${quoteName(table.name)}`)
  return {
    id,
    name,
    columns,
    isValid,
    isInherited,
    comment,
    kind: 'foreign key',
    definition: { text, sql: pointingAt(table.sql) },
    index: null,
    reference: { table, keys, actions },
  }
}

function sequenceOf(sequence: CatalogSequence, name: Named, table?: Named): Sequence {
  const { id, typeSql, comment } = sequence
  const type = typeSql === 'smallint' ? 'int2' : typeSql === 'integer' ? 'int4' : 'int8'
  const counting = {
    start: BigInt(sequence.start),
    increment: BigInt(sequence.increment),
    min: BigInt(sequence.min),
    max: BigInt(sequence.max),
    cache: BigInt(sequence.cache),
    cycle: sequence.cycles,
  }
  const owner = table && sequence.owner ? { table, column: sequence.owner.column } : null
  return { ...name, id, type, counting: withoutDefaults(counting, type), owner, comment }
}

export function columnOf(column: LiveColumn, sequence: Sequence | null): Column {
  const { name, own, identity, isVirtual, isInherited, comment } = column
  const { typeSql, base, domains, sizes, dimensions } = column
  const expression = expressionOf(own.expression)
  return {
    name,
    identity,
    sequence,
    isVirtual,
    isInherited,
    comment,
    type: { typeSql, base, domains, sizes, dimensions },
    collation: own.collation?.sql ?? null,
    isNotNull: own.isNotNull,
    default: own.isGenerated ? null : expression,
    draws: own.sequences,
    generated: own.isGenerated ? expression : null,
  }
}

export function domainOf(
  type: CatalogType,
  name: Named,
  types: ReadonlyMap<string | null, CatalogType>,
): Domain {
  const { id, isNotNull, comment } = type
  const base = lookUp(types, type.base)
  return {
    ...name,
    id,
    isNotNull,
    comment,
    kind: 'domain',
    baseSql: `${type.baseSql}`,
    builtOn: types.get(base.element) ?? base,
    collation: type.collation?.sql ?? null,
    default: expressionOf(type.default),
    parts: (type.checks ?? []).map(constraintPart),
  }
}

function tableOf(table: LiveTable, path: SearchPath, parents: readonly Named[]): Table {
  const { id, isUnlogged, comment } = table
  const storage = Object.fromEntries(table.storage.map(setting => setting.split(/=(.*)/s, 2)))
  const name = path.named(table)
  const columns = table.columns.map(column => {
    const { sequence } = column
    return columnOf(column, sequence && sequenceOf(sequence, path.named(sequence), name))
  })
  const parts = [
    ...[...table.keyConstraints, ...table.checks].map(constraintPart),
    ...table.indexes.map(indexPart),
    ...table.foreignKeys.map(key => {
      const part = foreignKeyPart(key.id, key, path.named(key.target))
      // A model can have these only as raw SQL.
      const isRaw = /, PERIOD | NOT ENFORCED$/.test(key.definition)
      return isRaw ? { ...part, definition: verbatim(key.definition), isValid: true } : part
    }),
  ]
  return {
    ...name,
    id,
    columns,
    parts,
    parents,
    isUnlogged,
    storage,
    comment,
    partitionKey: expressionOf(table.partitionKey),
    bound: expressionOf(table.partitionBound),
  }
}

/** Views, foreign tables and what belongs to an extension are no part of it. */
export function isManaged(table: LiveTable): boolean {
  return !table.isView && !table.isForeign && (!table.isInternal || table.partitionBound !== null)
}

export function schemaOf(catalog: Catalog, path: SearchPath): Schema {
  const names = new Map(catalog.tables.map(table => [table.id, path.named(table)]))
  const types = byId(catalog.types)
  return {
    tables: catalog.tables.filter(isManaged).map(table => {
      const parents = table.parents.flatMap(id => names.get(id) ?? [])
      return tableOf(table, path, parents)
    }),
    types: catalog.types
      .filter(type => !type.isInternal && (type.kind === 'enum' || type.kind === 'domain'))
      .sort((a, b) => Number(a.id) - Number(b.id))
      .map((type): UserType => {
        const { id, labels, comment } = type
        const name = path.named(type)
        return labels ? { ...name, id, kind: 'enum', labels, comment } : domainOf(type, name, types)
      }),
    sequences: catalog.sequences
      .filter(({ isInternal, owner }) => !isInternal && !owner?.isIdentity)
      .map(one =>
        sequenceOf(one, path.named(one), one.owner ? names.get(one.owner.table) : undefined),
      ),
  }
}
