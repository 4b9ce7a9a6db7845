import type { Node } from '../../ast/expression.js'
import { binary, call, keyword, literal } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import { describe } from '../../common/js-values.js'
import { encodeValue } from '../../types/encode.js'
import type { ArrayOf, Holding, OfKind, Pg, Scalar, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import type { AnyType } from '../../types/sql-type.js'
import type { Expr } from '../expr.js'
import { checkPattern } from '../given-values.js'
import type {
  Addition,
  At,
  AtPath,
  KeyOf,
  NullIf,
  PartOf,
  Path,
  PathIn,
  Present,
  Without,
} from '../json-types.js'
import {
  castOperand,
  comparedOperand,
  inferredOperand,
  type Operand,
  subjectOf,
} from '../operand.js'
import { type NullOf, Typed } from '../typed.js'
import { type BaseExpr, type BoolExpr, operate } from './base.js'
import { ComparableExpr } from './comparable.js'
import type { TextExpr } from './text.js'

type Found<T extends TypeInfo, N extends null, Value> = Expr<
  Scalar<T['kind'], Present<Value>>,
  N | NullIf<Value, undefined>
>

type FoundText<N extends null, Value> = TextExpr<Pg['text'], N | NullIf<Value, undefined | null>>

type Jsonb<Shape, N extends null> = JsonbExpr<Scalar<'jsonb', Shape>, N>

/** The first half keeps the keys literal, and the second makes the error name the right ones. */
type CheckedPath<T extends TypeInfo, Keys> =
  | (Keys & (Keys extends PathIn<T['inner'], Keys> ? unknown : never))
  | NoInfer<PathIn<T['inner'], Keys>>

type KeyList<N extends null> = Operand<ArrayOf<Pg['text']>, N>

export const anyJsonb = pg.jsonb()
const anyJson = pg.json()
const textArray = pg.array(pg.text)

/** The type without any `map`, which would not fit a part of the value. */
export function plainJson(type: AnyType): AnyType {
  return type.kind === 'json' ? anyJson : anyJsonb
}

// Keys are written into the SQL, because an index on an expression needs them there.
function keyNode(key: unknown): Node {
  if (key instanceof Typed) return key.node
  if (typeof key === 'string') return literal(key)
  if (typeof key === 'number') return keyword(`${encodeValue(pg.int4, key, 'a JSON index')}`)
  throw new BuildError(`A JSON key is a string or an index, but got ${describe(key)}.`)
}

export function pathNode(path: unknown): Node {
  const keys = Array.isArray(path)
    ? path.map(key => (Number.isInteger(key) ? `${key}` : key))
    : path
  return literal(`${encodeValue(textArray, keys, 'a JSON path')}`)
}

/** The declared shape is not there at run time, so anything that is looked up may be missing. */
function lookUp<Result>(json: Typed, operator: string, key: Node): Result {
  const type = operator.endsWith('>>') ? pg.text : plainJson(json.type)
  return json.make(binary(json.node, operator, key), type, true)
}

function test<Result>(json: Typed, operator: string, operand: unknown, type: AnyType): Result {
  return operate(json, operator, comparedOperand(operand, type, subjectOf(json)), operand)
}

function containment<Result>(json: Typed, operator: string, other: unknown): Result {
  const node = comparedOperand(other, anyJsonb, subjectOf(json))
  for (const side of [json.node, node]) checkPattern(side, subjectOf(json))
  return operate(json, operator, node, other)
}

/** An expression of the type json, which can be looked into but not compared. */
export type JsonExpr<T extends TypeInfo, N extends null> = BaseExpr<T, N> &
  Pick<JsonbExpr<T, N>, 'get' | 'getText' | 'getPath' | 'getPathText'>

/** An expression of the type jsonb. Keys are checked against its declared shape. */
export class JsonbExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<T, N> {
  /**
   * `->`: the JSON at a key, or at an index that counts from 0.
   * @example u.data.get('residents').get(0)
   */
  get<const Key extends KeyOf<T['inner']>>(key: Key): Found<T, N, At<T['inner'], Key>> {
    return lookUp(this, '->', keyNode(key))
  }

  /**
   * `->>`: the text at a key or an index.
   * @example u.data.getText('company')
   */
  getText<const Key extends KeyOf<T['inner']>>(key: Key): FoundText<N, At<T['inner'], Key>> {
    return lookUp(this, '->>', keyNode(key))
  }

  /**
   * `#>`: the JSON at a path.
   * @example u.data.getPath(['residents', 0])
   */
  getPath<const Keys extends Path>(
    path: CheckedPath<T, Keys>,
  ): Found<T, N, AtPath<T['inner'], Keys>> {
    return lookUp(this, '#>', pathNode(path))
  }

  /**
   * `#>>`: the text at a path.
   * @example u.data.getPathText(['residents', 0, 'name'])
   */
  getPathText<const Keys extends Path>(
    path: CheckedPath<T, Keys>,
  ): FoundText<N, AtPath<T['inner'], Keys>> {
    return lookUp(this, '#>>', pathNode(path))
  }

  /**
   * `@>`: contains the given JSON. A key that is `undefined` in it is refused.
   * @example u.data.contains({ company: 'Acme' })
   */
  contains<M extends null = never>(
    part: PartOf<T['inner']> | Typed<OfKind<'jsonb'>, M>,
  ): BoolExpr<N | NoInfer<M>> {
    return containment(this, '@>', part)
  }

  /**
   * `<@`: is contained in the given JSON.
   * @example u.data.containedBy({ company: 'Acme', residents: [] })
   */
  containedBy<M extends null = never>(
    whole: NonNullable<unknown> | Typed<OfKind<'jsonb'>, M>,
  ): BoolExpr<N | NoInfer<M>> {
    return containment(this, '<@', whole)
  }

  /**
   * `?`: has the key, or the string as an element.
   * @example u.data.hasKey('company')
   */
  hasKey<M extends null = never>(key: Operand<Pg['text'], M>): BoolExpr<N | NoInfer<M>> {
    return test(this, '?', key, pg.text)
  }

  /**
   * `?|`: has at least one of the keys.
   * @example u.data.hasAnyKey(['company', 'school'])
   */
  hasAnyKey<M extends null = never>(keys: KeyList<M>): BoolExpr<N | NoInfer<M>> {
    return test(this, '?|', keys, textArray)
  }

  /**
   * `?&`: has all of the keys.
   * @example u.data.hasAllKeys(['company', 'residents'])
   */
  hasAllKeys<M extends null = never>(keys: KeyList<M>): BoolExpr<N | NoInfer<M>> {
    return test(this, '?&', keys, textArray)
  }

  /**
   * `@?`: the jsonpath finds something.
   * @example u.data.pathExists('$.residents[*] ? (@.name == "Ann")')
   */
  pathExists(path: Operand<Pg['jsonpath']>): BoolExpr<null> {
    return test<BoolExpr>(this, '@?', path, pg.jsonpath).nullable()
  }

  /**
   * `@@`: the result of a jsonpath predicate.
   * @example u.data.pathMatches('$.company == "Acme"')
   */
  pathMatches(predicate: Operand<Pg['jsonpath']>): BoolExpr<null> {
    const path = castOperand(predicate, pg.jsonpath, subjectOf(this))
    return this.make(binary(this.node, '@@', path), pg.bool, true)
  }

  /**
   * `||`: overwrites an object's keys at the top level, or extends an array.
   * @example u.data.merge({ company: 'Acme' })
   */
  merge<M extends null = never>(
    other: Addition<T['inner']> | Typed<Holding<'jsonb', Addition<T['inner']> | Unshaped<T>>, M>,
  ): JsonbExpr<T, N | NoInfer<M>> {
    return operate(this, '||', inferredOperand(other, anyJsonb, subjectOf(this)), other, this.type)
  }

  /**
   * `jsonb_set`: replaces or adds the value at a path. An SQL NULL is set as JSON null.
   * @example u.data.set(['residents', 0, 'name'], 'Ann')
   */
  set<const Keys extends Path>(
    path: CheckedPath<T, Keys>,
    value:
      | Present<AtPath<T['inner'], Keys>>
      | Typed<Holding<'jsonb', AtPath<T['inner'], Keys>>, NullIf<AtPath<T['inner'], Keys>, null>>,
  ): JsonbExpr<T, N> {
    const args = [this.node, pathNode(path), inferredOperand(value, anyJsonb, subjectOf(this))]
    // Given an SQL NULL, plain jsonb_set would wipe out the whole document.
    return this.make(call('jsonb_set_lax', args), this.type, this.isNullable)
  }

  /**
   * `-`: deletes a key, or the element at an index.
   * @example u.data.delete('company')
   */
  delete<const Key extends KeyOf<T['inner']>>(
    key: Key,
  ): Jsonb<Without<T['inner'], [Key]>, N | NullOf<Key>> {
    return operate(this, '-', keyNode(key), key, anyJsonb)
  }

  /**
   * `#-`: deletes the value at a path.
   * @example u.data.deletePath(['residents', 0])
   */
  deletePath<const Keys extends Path>(
    path: CheckedPath<T, Keys>,
  ): Jsonb<Without<T['inner'], Keys>, N> {
    return operate(this, '#-', pathNode(path), path, anyJsonb)
  }
}

/** Admits any JSON where the column declares no shape. */
type Unshaped<T extends TypeInfo> = unknown extends T['inner'] ? unknown : never
