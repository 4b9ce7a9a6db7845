// Expressions that stand in for each other: the branches of a CASE, the arguments of coalesce, the
// sides of a UNION. Their result is one column, and has to be read rightly whichever it came from.
import type { Node } from '../ast/expression.js'
import { binary, cast, literal } from '../ast/nodes.js'
import { originsOf } from '../ast/origins.js'
import { isRecord, isSameValue } from '../common/js-values.js'
import { jsonCodec } from '../types/codecs/json.js'
import { mayBeDerived } from '../types/custom.js'
import { eitherOf, onlyBrands, throughMap } from '../types/maps.js'
import * as pg from '../types/pg.js'
import { type AnyType, drifting, SqlType } from '../types/sql-type.js'
import { isGiven, throughMapOf } from './given-values.js'
import { Typed } from './typed.js'

export interface Alternative {
  readonly node: Node
  readonly type: AnyType
}

/** The alternatives as they are to be rendered, and the type that reads their result. */
export interface Choice {
  readonly nodes: Node[]
  readonly type: AnyType
}

/** `node` is what `operand` became as an operand of the type `type`. */
export function alternative(operand: unknown, node: Node, type: AnyType): Alternative {
  return { node, type: operand instanceof Typed ? operand.type : type }
}

/** Nested rows carry no keys, so those with another layout go under their number, as `{"1": rows}`. */
function chooseNested(type: AnyType, alternatives: readonly Alternative[]): Choice {
  const nodes = alternatives.map(({ node, type: own }, index) => {
    if (isSameValue(own.definition.layout, type.definition.layout)) return node
    const opened = binary(literal(`{"${index}":`), '||', cast(node, pg.text))
    return cast(binary(opened, '||', literal('}')), type)
  })
  if (nodes.every((node, index) => node === alternatives[index]?.node)) return { nodes, type }

  function decodeParsed(parsed: unknown): unknown {
    const [index, rows] = (isRecord(parsed) && Object.entries(parsed)[0]) || [0, parsed]
    return (alternatives[Number(index)]?.type ?? type).definition.decodeParsed?.(rows)
  }
  const decode = (text: string): unknown => decodeParsed(jsonCodec.decode(text))
  const isMapped = alternatives.some(({ type }) => type.definition.isMapped)
  return {
    nodes,
    type: new SqlType({ ...type.definition, decode, decodeParsed, isMapped, layout: [decode] }),
  }
}

/** Whether it has no map that could conflict: what SQL computes is a stored value, of any column. */
export function isComputed({ node, type }: Alternative): boolean {
  return !type.definition.isMapped && originsOf(node).every(({ kind }) => kind !== 'column')
}

function isCastTo(node: Node, type: AnyType): boolean {
  return node.kind === 'cast' && node.type.name === type.name
}

/** The server finds a type for any two kinds of text but these. */
export function reconciled({ node, type }: Alternative, declared: AnyType): Alternative {
  const names = `${type.name} ${declared.name}`
  const clashes = names.includes('citext') && names.includes('bpchar') && !isCastTo(node, declared)
  return { node: clashes ? cast(node, declared) : node, type }
}

/** The type, marked if the server will prefer that of an alternative, or the base of a domain. */
export function withDrift(declared: AnyType, alternatives: readonly Alternative[]): AnyType {
  const own = declared.name.replace('[]', '')
  const drifts = alternatives.some(({ node, type }) => {
    if (type.definition.mayDrift) return true
    if ('needsCast' in node && !node.needsCast)
      return mayBeDerived(declared) && own === declared.name
    const other = type.name.replace('[]', '')
    const isPreferred =
      other === 'text' || other === 'inet' || (other === 'varchar' && own === 'citext')
    return isPreferred && other !== own && !isCastTo(node, declared)
  })
  return drifts ? drifting(declared) : declared
}

/** The type that comes out of `nullif`, `min` or `max`, for a type that borrows another's operators. */
export function afterComparing(type: AnyType): AnyType {
  const borrows =
    type.family !== 'array' && (mayBeDerived(type) || /^(?:varchar|cidr)$/.test(type.name))
  return borrows ? drifting(type) : type
}

/** `declared` is the type of the result. */
export function choose(
  declared: AnyType,
  options: readonly Alternative[],
  subject: string,
): Choice {
  const alternatives = options.map(one => reconciled(one, declared))
  if (declared.kind === 'nested') return chooseNested(declared, alternatives)
  const mapped = [declared, ...alternatives.map(({ type }) => type)].find(
    type => type.definition.unreadable || !onlyBrands(type),
  )
  if (!mapped) {
    return { nodes: alternatives.map(({ node }) => node), type: withDrift(declared, alternatives) }
  }

  const isPlain = ({ type }: Alternative): boolean => onlyBrands(type)
  const given = new Set(alternatives.filter(one => isPlain(one) && isGiven(one.node)))
  const takesMap = mapped === declared || alternatives.filter(isPlain).length === given.size
  const nodes = alternatives.map(one => {
    return takesMap && given.has(one) ? throughMapOf(mapped, one.node, subject) : one.node
  })

  let type = takesMap && mapped !== declared ? throughMap(declared, mapped) : declared
  for (const one of alternatives) {
    if (!given.has(one) && !isComputed(one)) type = eitherOf(type, one.type, subject)
  }
  return { nodes, type: withDrift(type, alternatives) }
}
