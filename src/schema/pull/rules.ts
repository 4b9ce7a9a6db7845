// Indexes and constraints as code.
import type {
  ForeignKeyBlueprint,
  IndexBlueprint,
  KeyBlueprint,
  Rule,
  Settings,
} from '../../model/table/blueprint.js'
import type { LiveTable } from '../catalog/shapes.js'
import { usualName } from '../ddl/usual-names.js'
import { isBeyondDsl, type LiveRule, ownRules, rawOf } from '../live/rules.js'
import { callCode, keyCode, nameCode, objectCode, sqlCode, stringCode } from './code.js'
import { columnOperands, conditionCode, expressionCode, type Operands } from './conditions.js'
import { operandType } from './declarations.js'
import type { PulledSchema } from './pulled-schema.js'
import { fieldsCode, type PulledTable } from './pulled-table.js'

const METHODS = {
  index: 'index',
  'unique index': 'uniqueIndex',
  'primary key': 'primaryKey',
  unique: 'unique',
  exclusion: 'exclude',
}

/** These have no `desc()`. */
const UNSORTED = /^(?:json|xml|jsonpath)$/

export function settingsCode(settings: Settings | undefined): string | undefined {
  const entries = Object.entries(settings ?? {}).map(([name, value]) => {
    const isBare = /^(?:true|false)$/.test(value) || (/^-?\d/.test(value) && `${+value}` === value)
    return [keyCode(name), isBare ? value : stringCode(value)]
  })
  return objectCode(Object.fromEntries(entries))
}

function chain(start: string, ...calls: (string | false | undefined)[]): string {
  return start + calls.filter(Boolean).join('')
}

function deferralCode({ deferral }: IndexBlueprint | ForeignKeyBlueprint): string | undefined {
  return deferral && callCode('.deferrable', deferral === 'deferred' && stringCode(deferral))
}

/** The usual name of an expression depends on how it is written, so only a column's is left out. */
export function hasUsualName(table: LiveTable, rule: Rule): boolean {
  const hasExpression =
    rule.kind !== 'foreign key' && 'keys' in rule && rule.keys.some(key => key.expression)
  return !hasExpression && rule.name === usualName(table.name, rule)
}

/** Writes the rules of one table, and of its partitions, over the parameters `row` and `t`. */
export class RuleWriter {
  readonly #schema: PulledSchema
  readonly #model: PulledTable
  readonly #operands: Operands

  constructor(schema: PulledSchema, model: PulledTable) {
    this.#schema = schema
    this.#model = model
    const operands = model.table.columns.map(({ name, base, own }) => {
      const type = own.type === base.id ? operandType(base) : undefined
      return [name, { code: this.columnsCode([name]), type }] as const
    })
    this.#operands = columnOperands(new Map(operands))
  }

  columnsCode(columns: readonly string[]): string {
    return fieldsCode(this.#model, 'row', columns).join(', ')
  }

  targetOf({ source }: LiveRule): PulledTable | undefined {
    return 'target' in source ? this.#schema.tables.get(source.table) : undefined
  }

  /** A foreign key to a table that has no model can only be raw SQL. */
  rulesOf(table: LiveTable): LiveRule[] {
    return ownRules(table).map(live => {
      const { source } = live
      if (!('target' in source) || this.targetOf(live)) return live
      this.#schema.warnings.add(
        `${table.name} refers to ${source.target.schema}.${source.target.name}, which has no model ` +
          'here. It has to exist before DDL from these models can run.',
      )
      return { source, rule: rawOf(source) }
    })
  }

  keyCode(key: KeyBlueprint): string {
    const { column, expression = '', collation, opclass, isDescending, nulls } = key
    const subject =
      column === undefined ? expressionCode(expression, this.#operands) : this.columnsCode([column])
    const type = this.#model.table.columns.find(({ name }) => name === column)?.base.name
    const canSort = !subject.startsWith('sql') && !UNSORTED.test(type ?? '')
    if (canSort && !collation && !opclass) {
      const order = isDescending ? '.desc()' : nulls && '.asc()'
      return chain(subject, order, nulls && (nulls === 'first' ? '.nullsFirst()' : '.nullsLast()'))
    }
    const options = objectCode({
      opclass: opclass && nameCode(opclass),
      opclassOptions: settingsCode(key.opclassOptions),
      collation: collation && this.#schema.declarations.collationCode(collation),
      order: isDescending && "'desc'",
      nulls: nulls && stringCode(nulls),
    })
    return options ? callCode('t.key', subject, options) : subject
  }

  #indexCode(table: LiveTable, index: IndexBlueprint): string {
    const { kind, method = 'btree', include = [], storage, where } = index
    const keys = index.keys.map(key => {
      return key.operator
        ? `[${this.keyCode(key)}, ${stringCode(key.operator)}]`
        : this.keyCode(key)
    })
    const isOnColumns = kind === 'primary key' && table.id === this.#model.table.id
    return chain(
      callCode(`t.${METHODS[kind]}`, ...(isOnColumns ? [] : keys)),
      method !== (kind === 'exclusion' ? 'gist' : 'btree') &&
        callCode('.using', stringCode(method)),
      include.length > 0 && callCode('.include', this.columnsCode(include)),
      index.nullsNotDistinct && '.nullsNotDistinct()',
      storage && callCode('.with', settingsCode(storage)),
      where && callCode('.where', conditionCode(where, this.#operands)),
      deferralCode(index),
    )
  }

  #foreignKeyCode(key: ForeignKeyBlueprint, target: PulledTable): string {
    const fields = fieldsCode(target, 'target', key.keys)
    const picked = fields.length === 1 ? fields.join() : `[${fields.join(', ')}]`
    return chain(
      callCode('t.foreignKey', this.columnsCode(key.columns)),
      callCode(
        '.references',
        target.className,
        !isToPrimaryKey(key, target) && `target => ${picked}`,
      ),
      key.isMatchFull && '.matchFull()',
      key.onUpdate && callCode('.onUpdate', stringCode(key.onUpdate)),
      key.onDelete &&
        callCode('.onDelete', stringCode(key.onDelete), this.columnsCode(key.setColumns ?? [])),
      deferralCode(key),
      key.isNotValid && '.notValid()',
    )
  }

  #definitionCode(table: LiveTable, live: LiveRule): string {
    const { rule } = live
    const target = this.targetOf(live)
    switch (rule.kind) {
      case 'raw':
        return callCode('t.constraint', stringCode(rule.name), sqlCode(rule.definition))
      case 'check':
        return chain(
          callCode(
            't.check',
            stringCode(rule.name),
            conditionCode(rule.expression, this.#operands),
          ),
          rule.isNoInherit && '.noInherit()',
          rule.isNotValid && '.notValid()',
        )
      case 'foreign key':
        return target ? this.#foreignKeyCode(rule, target) : ''
      default:
        return this.#indexCode(table, rule)
    }
  }

  ruleCode(table: LiveTable, live: LiveRule): string {
    const { rule, source } = live
    return chain(
      this.#definitionCode(table, live),
      !hasUsualName(table, rule) && callCode('.named', stringCode(source.name)),
      rule.comment && callCode('.comment', stringCode(rule.comment)),
    )
  }
}

/** The columns that the model marks as its primary key. */
export function primaryKeyOf(table: LiveTable): string[] {
  const key = table.keyConstraints.find(({ kind }) => kind === 'primary key')
  return key && !isBeyondDsl(key) ? key.columns : []
}

export function isToPrimaryKey({ keys }: ForeignKeyBlueprint, target: PulledTable): boolean {
  return keys.join('\0') === primaryKeyOf(target.table).join('\0')
}
