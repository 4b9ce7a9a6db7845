// Writes what a statement reads from.
import { type Context, inside, later } from './context.js'
import { entryOf, type Source, seeing, tableSource } from './entries.js'
import { anyExpression, applied, offered, operand, typeAmong } from './expressions.js'
import { setFunctions } from './features/rows.js'
import { parseHole } from './features/template.js'
import { objectShape, type Shape, valueShape } from './shapes.js'
import { declarationOf, id } from './tables.js'
import { allTypes, isSortable, resolve, typeNamed } from './types.js'
import { objectSource, slotFor } from './values.js'

function valuesList(context: Context): Source {
  const { choose, tables } = context
  const known = tables.flatMap(table => table.columns.map(column => column.type))
  const columns = choose.list(1, 3, index => {
    const type = choose.pick(choose.chance(0.3) ? allTypes : [id.type, ...known])
    return { name: `k${index}`, type, isNullable: choose.chance(0.4) }
  })
  const hasExpressions = choose.chance(0.2)
  const rows = choose.list(0, 3, () => {
    const cells = columns.map(({ name, type, isNullable }) => {
      const cell = isNullable && hasExpressions && operand(context, type).name
      return [name, cell || slotFor(choose, 'value', type, isNullable)] as const
    })
    return objectSource(cells)
  })
  return {
    code: `sql.values(${declarationOf(columns)}, [${rows.join(', ')}])`,
    shape: objectShape(columns.map(column => [column.name, valueShape(column)])),
  }
}

export function setFunction(context: Context): Source {
  const feature = context.choose.pick(offered(context, setFunctions))
  const subject = typeAmong(context, feature.types)
  const columnOf = (result: string): Shape => {
    const { name, mark } = parseHole(result)
    return valueShape({ type: resolve(name, subject) ?? subject, isNullable: mark === '?' })
  }
  const fields = Array.from(feature.result.matchAll(/(\w+): ([^,]+)/g), ([, key, result]) => {
    return [`${key}`, columnOf(`${result}`)] as const
  })
  const { code } = applied(context, feature, subject)
  return { code, shape: fields.length > 0 ? objectShape(fields) : columnOf(feature.result) }
}

function withQuery(context: Context): Source {
  const { code, shape } = context.select(inside(context))
  const options = context.choose.pick(['', ', { materialized: true }', ', { materialized: false }'])
  return { code: `sql.with('${context.choose.pick(['w', 'ant'])}', ${code}${options})`, shape }
}

function recursiveQuery(context: Context): Source {
  const top = { ...inside(context), room: 1 }
  const table = entryOf(top, tableSource(context.choose.pick(context.tables)))
  const first = anyExpression(seeing(top, [table]))
  const columns = Object.entries({
    n: valueShape(id),
    v: valueShape({ ...first, isNullable: true }),
  })
  const shape = objectShape(columns)
  const self = entryOf(top, { code: 'self', shape })
  const [t, next] = [self.variable, operand(seeing(top, [self]), first.type).name]
  // SQL wants both parts to have the very same type, and a model may keep from tusq that one is a domain.
  const { code, domain } = first.type
  const cast = domain ? `.cast(${code})` : ''
  const start = `sql.select(${table.code}).cols(${t} => ({ n: ${t}.id, v: ${first.name}${cast}.nullable() }))`
  const row = `{ v: sql.case(${code}).when(${t}.n.gt(1), ${next}).else(${t}.v)${cast}, n: ${t}.n.plus(1) }`
  const step = `sql.select(self).where(${t} => ${t}.n.lt(3)).cols(${t} => (${row}))`
  const call = (options: string): string =>
    `sql.recursive('r', ${start}, self => ${step}${options})`
  const isCycle = valueShape({ type: typeNamed('bool'), isNullable: false })

  /** The text of `ordinal` shows the path, so it is only sorted by. */
  function searched(): Source {
    const { choose } = context
    const keys = choose.pick(isSortable(first.type) ? ['r.n', 'r.v', '[r.v, r.n]'] : ['r.n'])
    const cycle = choose.maybe(0.3, () => `, cycle: r => ${keys}`) ?? ''
    const walk = call(`, { ${choose.pick(['depthFirst', 'breadthFirst'])}: r => ${keys}${cycle} }`)
    const row = '{ n: r.n, v: r.v, place: fn.rank().over({ orderBy: r.ordinal }) }'
    const place = valueShape({ type: typeNamed('int8AsNumber'), isNullable: false })
    return {
      code: `sql.select(${walk}).cols(r => (${row}))`,
      shape: objectShape([...columns, ['place', place]]),
    }
  }

  return context.choose.oneOf({
    all: [2, () => ({ code: call(''), shape })],
    distinct: [1, () => ({ code: call(', { distinct: true }'), shape })],
    search: [later(context, 1.5), searched],
    cycle: [
      later(context, 1),
      () => ({
        code: call(', { cycle: r => r.n }'),
        shape: objectShape([...columns, ['isCycle', isCycle]]),
      }),
    ],
  })
}

function partOfTable({ choose, tables }: Context): Source {
  const { code, shape } = tableSource(choose.pick(tables))
  return {
    shape,
    code: choose.pick([`sql.only(${code})`, `sql.tablesample(${code}, 'bernoulli', 100)`]),
  }
}

/** The source may use what is in the context's scope, so that is empty unless it is lateral. */
export function source(context: Context): Source {
  const { choose, tables, room, scope } = context
  const weight = room > 0 ? 1 : 0
  const shallow = { ...context, room: Math.min(room - 1, 1) }
  const counted = valueShape({ type: typeNamed('int8AsNumber'), isNullable: false })
  return choose.oneOf({
    table: [scope.terms.length > 0 ? 0.5 : 12, () => tableSource(choose.pick(tables))],
    part: [later(context, 0.3), () => partOfTable(context)],
    select: [2 * weight, () => context.select(inside(context))],
    values: [0.8, () => valuesList(shallow)],
    function: [0.8, () => setFunction(shallow)],
    with: [0.8 * weight, () => withQuery(context)],
    recursive: [0.4 * weight, () => recursiveQuery(context)],
    count: [0.2 * weight, () => ({ code: context.count(inside(context)), shape: counted })],
  })
}
