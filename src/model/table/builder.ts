// Only DDL makes a builder, so a program that just runs queries does not carry this code.
import { BuildError } from '../../common/errors.js'
import { describe } from '../../common/js-values.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import { quoteName, quoteQualified } from '../../common/quote.js'
import type { Conditions } from '../../expr/conditions.js'
import { Fragment, type Typed } from '../../expr/typed.js'
import { modelInfo } from '../info.js'
import type { ModelClass } from '../model.js'
import { type ObjectName, qualifiedName } from '../names.js'
import { Sequence } from '../objects/sequence.js'
import type { KeyBlueprint, TableSettings } from './blueprint.js'
import { boundOf, type PartitionBound } from './bounds.js'
import {
  type ExclusionKey,
  exclusionKeyOf,
  type IndexKey,
  type KeyOptions,
  type KeyWithOptions,
  keyOf,
  keyWith,
} from './keys.js'
import {
  CheckPart,
  contentsOf,
  ExclusionPart,
  ForeignKeyColumns,
  IndexPart,
  KeyPart,
  type OwnColumn,
  type PartContent,
  RulePart,
  type SchemaObject,
  TablePart,
} from './parts.js'
import {
  checkText,
  columnName,
  columnNames,
  conditionNode,
  nonEmpty,
  type Scope,
  type StorageParameters,
  settingsOf,
} from './scope.js'

function setting(settings: TableSettings): TablePart {
  return new TablePart({ kind: 'settings', settings })
}

function isOnlyForTables(part: PartContent): boolean {
  return part.kind === 'not null' || (part.kind === 'settings' && 'inherits' in part.settings)
}

/** Makes the parts of a table. The function that `defineTable` takes gets it second. */
export class TableBuilder {
  readonly #scope: Scope

  /** @internal */
  constructor(scope: Scope) {
    this.#scope = scope
  }

  #keys(keys: readonly IndexKey[], owner: string): KeyBlueprint[] {
    return nonEmpty(keys, owner).map(key => keyOf(this.#scope, key, owner))
  }

  #columnKeys(columns: readonly OwnColumn[], owner: string): KeyBlueprint[] {
    return columnNames(this.#scope.model, columns, owner).map(column => ({ column }))
  }

  /**
   * An index on columns or expressions.
   * @example defineTable<Order>((o, t) => [t.index(o.userId, o.placedAt.desc())])
   */
  index(...keys: IndexKey[]): IndexPart {
    return new IndexPart({ kind: 'index', keys: this.#keys(keys, 'index') }, this.#scope)
  }

  /**
   * A unique index. Unlike a unique constraint, it can be partial or on expressions.
   * @example defineTable<User>((u, t) => [t.uniqueIndex(fn.lower(u.email))])
   */
  uniqueIndex(...keys: IndexKey[]): IndexPart {
    const index = { kind: 'unique index', keys: this.#keys(keys, 'uniqueIndex') } as const
    return new IndexPart(index, this.#scope)
  }

  /**
   * A key of an index with its operator class, its collation or its order.
   * @example defineTable<User>((u, t) => [t.index(t.key(u.email, { opclass: 'text_pattern_ops' }))])
   */
  key(key: Typed | Fragment, options: KeyOptions): KeyWithOptions {
    return keyWith(this.#scope, key, options)
  }

  /**
   * The primary key that the model declares, to give it a name or options. A partition that has
   * a key of its own lists the columns.
   * @example defineTable<User>((_, t) => [t.primaryKey().named('pk_user')])
   */
  primaryKey(...columns: OwnColumn[]): KeyPart {
    const keys = columns.length > 0 ? this.#columnKeys(columns, 'primaryKey') : []
    return new KeyPart({ kind: 'primary key', keys }, this.#scope)
  }

  /**
   * A unique constraint.
   * @example defineTable<User>((u, t) => [t.unique(u.city, u.username)])
   */
  unique(...columns: OwnColumn[]): KeyPart {
    return new KeyPart({ kind: 'unique', keys: this.#columnKeys(columns, 'unique') }, this.#scope)
  }

  /**
   * A foreign key from these columns.
   * @example defineTable<Order>((o, t) => [t.foreignKey(o.userId).references(User)])
   */
  foreignKey(...columns: OwnColumn[]): ForeignKeyColumns {
    return new ForeignKeyColumns(columnNames(this.#scope.model, columns, 'foreignKey'), this.#scope)
  }

  /**
   * A check. Its name is what the error for a row that fails it gives.
   * @example defineTable<Order>((o, t) => [t.check('total_not_negative', o.total.gte(0))])
   */
  check(name: string, conditions: Conditions | Fragment): CheckPart {
    if (typeof name !== 'string') {
      throw new BuildError("check takes its name first, as in check('positive', o.total.gt(0)).")
    }
    quoteName(name)
    const expression = this.#scope.sqlOf(conditionNode(conditions, 'check'))
    return new CheckPart({ kind: 'check', name, expression }, this.#scope)
  }

  /**
   * An exclusion constraint: no two rows may meet all the operators. By default it uses GiST.
   * @example defineTable<Order>((o, t) => [t.exclude([fn.tstzrange(o.placedAt, null), '&&'])])
   */
  exclude(...pairs: ExclusionKey[]): ExclusionPart {
    const keys = nonEmpty(pairs, 'exclude').map(pair => exclusionKeyOf(this.#scope, pair))
    return new ExclusionPart({ kind: 'exclusion', keys, method: 'gist' }, this.#scope)
  }

  /**
   * A column's own `NOT NULL`: to name it, which PostgreSQL keeps from version 18, or to have it
   * beside that of the column's domain.
   * @example defineTable<User>((u, t) => [t.notNull(u.age, 'age_is_known')])
   */
  notNull(column: OwnColumn, name?: string): TablePart {
    if (name !== undefined) quoteName(name)
    const target = columnName(this.#scope.model, column, 'notNull')
    if (column.isNullable)
      throw new BuildError(`${target} is nullable. Remove that, or its notNull.`)
    return new TablePart({ kind: 'not null', column: target, name })
  }

  /**
   * A constraint in raw SQL, for what the other methods cannot say.
   * @example defineTable<User>((_, t) => [t.constraint('adult', sql`CHECK (age >= 18) NOT ENFORCED`)])
   */
  constraint(name: string, definition: Fragment): RulePart {
    quoteName(name)
    if (!(definition instanceof Fragment)) {
      throw new BuildError(`constraint takes a name and raw SQL, but got ${describe(definition)}.`)
    }
    const content = { kind: 'raw', name, definition: this.#scope.sqlOf(definition.node) } as const
    return new RulePart(content, this.#scope)
  }

  /**
   * The table's comment.
   * @example defineTable<User>((_, t) => [t.comment('Everyone who can sign in.')])
   */
  comment(text: string): TablePart {
    return setting({ comment: checkText(text, 'comment') })
  }

  /**
   * `WITH`: the table's storage parameters.
   * @example defineTable<Order>((_, t) => [t.with({ fillfactor: 80 })])
   */
  with(parameters: StorageParameters): TablePart {
    return setting({ storage: settingsOf(parameters, 'with') })
  }

  /**
   * `UNLOGGED`: faster to write, but emptied after a crash.
   * @example defineTable<Order>((_, t) => [t.unlogged()])
   */
  unlogged(): TablePart {
    return setting({ isUnlogged: true })
  }

  /**
   * `INHERITS`. The model still declares every column, its parents' too.
   * @example defineTable<Order>((_, t) => [t.inherits(Order)])
   */
  inherits(...parents: [ModelClass, ...ModelClass[]]): TablePart {
    const tables = parents.map(parent => modelInfo(parent).table)
    return setting({ inherits: tables.map(({ schema, name }) => ({ schema, name })) })
  }

  /**
   * `PARTITION BY`.
   * @example defineTable<Order>((o, t) => [t.partitionBy('range', o.placedAt)])
   */
  partitionBy(
    strategy: 'range' | 'list' | 'hash',
    ...keys: (Typed | Fragment | KeyWithOptions)[]
  ): TablePart {
    oneOf(strategy, ['range', 'list', 'hash'], 'The strategy of partitionBy')
    return setting({ partitionBy: { strategy, keys: this.#keys(keys, 'partitionBy') } })
  }

  /**
   * A partition, by default in the table's schema. `parts` are what it has beyond its parent's.
   * @example defineTable<Order>((_, t) => [t.partition('old', { from: '2000-01-01', to: '2020-01-01' })])
   */
  partition(name: ObjectName, bound: PartitionBound, parts: readonly TablePart[] = []): TablePart {
    const contents = contentsOf(parts, 'partition')
    if (contents.some(isOnlyForTables)) {
      throw new BuildError(
        'A partition has the columns of its parent, so it takes no notNull or inherits.',
      )
    }
    return new TablePart({
      kind: 'partition',
      table: qualifiedName(name),
      bound: boundOf(this.#scope, bound),
      parts: contents,
    })
  }

  /**
   * An extension that the table needs. DDL creates it if it is missing.
   * @example defineTable<User>((_, t) => [t.extension('pg_trgm')])
   */
  extension(name: string, options: { schema?: string } = {}): TablePart {
    checkOptions(options, ['schema'], 'extension')
    quoteQualified(options.schema, name)
    return new TablePart({ kind: 'extension', extension: { schema: options.schema, name } })
  }

  /**
   * Enums, domains, sequences or collations that only raw SQL names, so that DDL creates them.
   * @example defineTable<Order>((_, t) => [t.uses(defineSequence('invoice_number'))])
   */
  uses(...objects: SchemaObject[]): TablePart {
    return new TablePart({ kind: 'uses', objects })
  }

  /**
   * `OWNED BY`: the sequence is dropped with the column.
   * @example defineTable<Order>((o, t) => [t.owns(defineSequence('invoice_number'), o.id)])
   */
  owns(sequence: Sequence, column: OwnColumn): TablePart {
    if (!(sequence instanceof Sequence)) {
      throw new BuildError(`owns takes what defineSequence gives, but got ${describe(sequence)}.`)
    }
    const owner = columnName(this.#scope.model, column, 'owns')
    return new TablePart({ kind: 'owns', sequence, column: owner })
  }
}
