// A model's table with a clause of its own in FROM.
import { call, list } from '../../ast/nodes.js'
import type { TableRelation } from '../../ast/statement.js'
import { checkOptions, oneOf } from '../../common/option-checks.js'
import { argument } from '../../expr/define.js'
import type { Operand } from '../../expr/operand.js'
import type { Source } from '../../expr/source.js'
import { modelInfo } from '../../model/info.js'
import type { ModelClass, Table } from '../../model/model.js'
import type { Pg } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { DefinedSource } from './with-query.js'

function tableWith<M>(model: unknown, clauses: Partial<TableRelation>): Source<M> {
  const info = modelInfo(model)
  const relation = { ...info.relation, ...clauses }
  return new DefinedSource({ alias: info.alias, relation, open: table => info.open(table) })
}

/**
 * `ONLY`: a table's own rows, without those of the tables that inherit from it.
 * @example sql.select(sql.only(User))
 */
export function only<M extends Table>(model: ModelClass<M>): Source<M> {
  return tableWith(model, { isOnly: true })
}

/**
 * `TABLESAMPLE`: about this percentage of a table's rows. `'bernoulli'` picks each row by itself, and
 * `'system'` picks whole pages, which is faster. The same `repeatable` seed gives the same sample.
 * @example sql.select(sql.tablesample(User, 'bernoulli', 10, { repeatable: 1 }))
 */
export function tablesample<M extends Table>(
  model: ModelClass<M>,
  method: 'bernoulli' | 'system',
  percent: Operand<Pg['float8'], never>,
  options: { repeatable?: Operand<Pg['float8'], never> } = {},
): Source<M> {
  checkOptions(options, ['repeatable'], 'sql.tablesample')
  const name = oneOf(method, ['bernoulli', 'system'], 'The method of a sample').toUpperCase()
  const { repeatable } = options
  const sample = {
    method: call(name, [argument(percent, pg.float8, name)]),
    seed: repeatable === undefined ? undefined : list([argument(repeatable, pg.float8, name)]),
  }
  return tableWith(model, { sample })
}
