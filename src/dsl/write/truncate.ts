import { BuildError } from '../../common/errors.js'
import { checkOptions } from '../../common/option-checks.js'
import { modelInfo } from '../../model/info.js'
import type { ModelClass } from '../../model/model.js'
import { join, type Raw, unsafe } from '../raw.js'

/**
 * `TRUNCATE`: removes every row of one or several tables at once. `restartIdentity` resets their
 * sequences, and `cascade` also empties the tables that refer to them.
 * @example sql.truncate([Order, User], { restartIdentity: true })
 */
export function truncate(
  models: ModelClass | readonly ModelClass[],
  options: { restartIdentity?: boolean; cascade?: boolean } = {},
): Raw {
  checkOptions(options, ['restartIdentity', 'cascade'], 'sql.truncate')
  const tables = [models].flat()
  if (tables.map(modelInfo).length === 0) throw new BuildError('sql.truncate needs a model.')
  const restart = options.restartIdentity ? ' RESTART IDENTITY' : ''
  const ending = restart + (options.cascade ? ' CASCADE' : '')
  return join([unsafe('TRUNCATE '), join(tables), unsafe(ending)], unsafe(''))
}
