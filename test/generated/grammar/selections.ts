// Writes what `cols` and `returning` return.
import { type Context, inside, type Select, type Wishes } from './context.js'
import { anyExpression, expression, notNull, related } from './expressions.js'
import {
  leavesOf,
  nulled,
  objectShape,
  type Selection,
  type Shape,
  type Term,
  valueShape,
} from './shapes.js'
import { takes, typeNamed } from './types.js'
import { objectSource } from './values.js'

/** A selection, with the expressions that were written for it. */
export interface Written extends Selection {
  readonly terms: readonly Term[]
}

const KEYS = ['x', 'y', 'id', `it's "long" ${'é'.repeat(40)}`]

function ofTerm(term: Term): Written {
  return { name: term.name, shape: valueShape(term), terms: [term] }
}

function combined(
  kind: 'object' | 'tuple',
  fields: readonly (readonly [key: string, field: Written])[],
): Written {
  const codes = fields.map(([key, field]) => [key, field.name] as const)
  const shapes = Object.fromEntries(fields.map(([key, field]) => [key, field.shape]))
  return {
    name: kind === 'object' ? objectSource(codes) : `[${codes.map(([, code]) => code).join(', ')}]`,
    shape: { kind, fields: shapes, isNullable: false },
    terms: fields.flatMap(([, field]) => field.terms),
  }
}

function isFlat(shape: Shape): boolean {
  return leavesOf({ name: '', shape }).every(leaf => leaf.shape.kind === 'value')
}

/** A select as one column: its rows, its first row, or its first value. */
function selectAsColumn(context: Context): Written {
  const { choose } = context
  const found = context.select(inside(context), { isOrdered: true })
  if (found.shape.kind === 'value' && choose.chance(0.5)) {
    return { name: `${found.code}.limit(1).scalar()`, shape: nulled(found.shape), terms: [] }
  }
  const kind = choose.pick(['nested', 'nestedOne'] as const)
  const { code, shape } = perhapsMapped(context, found)
  const isNullable = kind === 'nestedOne'
  return { name: `${code}.${kind}()`, shape: { kind, row: shape, isNullable }, terms: [] }
}

export function perhapsMapped({ choose }: Context, select: Select): Select {
  if (!choose.chance(0.05)) return select
  const shape = objectShape([['row', select.shape]])
  return { ...select, code: `${select.code}.map(row => ({ row }))`, shape }
}

function anySelection(context: Context, wishes: Wishes, depth: number): Written {
  const { choose, scope, room } = context
  const wholes = scope.wholes.filter(whole => !wishes.isFlat || isFlat(whole.shape))
  const several = (kind: 'object' | 'tuple', keys: readonly string[]) => {
    const fields = choose.list(1, depth === 0 ? 4 : 2, index => {
      return [`${keys[index]}`, anySelection(context, wishes, depth + 1)] as const
    })
    return combined(kind, fields)
  }
  const weight = [4, 0.4][depth] ?? 0
  return choose.part('selection', () =>
    choose.oneOf({
      value: [depth === 0 ? 2 : 8, () => ofTerm(anyExpression(context))],
      whole: [wholes.length > 0 ? 1.2 : 0, () => ({ ...choose.pick(wholes), terms: [] })],
      object: [weight, () => several('object', KEYS)],
      tuple: [weight / 3, () => several('tuple', ['0', '1', '2', '3'])],
      nested: [room > 0 && !wishes.isFlat ? 0.8 : 0, () => selectAsColumn(context)],
    }),
  )
}

/** A selection with the same keys as the shape, perhaps in another order. */
function selectionLike(context: Context, shape: Shape, isExact: boolean): Written {
  if (shape.kind === 'value') {
    const type = typeNamed(shape.type)
    const term = isExact ? expression(context, [type]) : related(context, type, takes)
    return ofTerm(shape.isNullable ? term : notNull(context, term))
  }
  if (!('fields' in shape)) throw new Error('Only a flat shape can be matched.')
  const fields = Object.entries(shape.fields).map(([key, field]) => {
    return [key, context.choose.part('', () => selectionLike(context, field, isExact))] as const
  })
  return combined(shape.kind, shape.kind === 'object' ? context.choose.shuffled(fields) : fields)
}

export function selection(context: Context, wishes: Wishes = {}): Written {
  const { like, isExact = false } = wishes
  return like ? selectionLike(context, like, isExact) : anySelection(context, wishes, 0)
}
