import type { Node } from '../../ast/expression.js'
import { binary, call, keyword, literal } from '../../ast/nodes.js'
import { checkOptions } from '../../common/option-checks.js'
import { quoteQualified } from '../../common/quote.js'
import type { OfKind, Pg, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { SqlType } from '../../types/sql-type.js'
import { comparedOperand, inferredOperand, subjectOf } from '../operand.js'
import type { Typed } from '../typed.js'
import { type BoolExpr, operate } from './base.js'
import { ComparableExpr } from './comparable.js'

type Text<N extends null> = string | Typed<OfKind<'text'>, N>

const WILDCARD = literal('%')

function match<Result>(left: Typed, operator: string, pattern: unknown): Result {
  return operate(left, operator, comparedOperand(pattern, pg.text, subjectOf(left)), pattern)
}

function escapeText(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&')
}

/** Takes the meaning out of wildcards: as a value is encoded, or else on the server. */
function escapeWildcards(node: Node): Node {
  if (node.kind === 'value') return { ...node, text: node.text && escapeText(node.text) }
  if (node.kind === 'placeholder') {
    const { definition } = node.type
    const encode = (value: unknown): string => escapeText(definition.encode(value))
    return { ...node, type: new SqlType({ ...definition, encode }) }
  }
  return ['\\', '%', '_'].reduce<Node>((text, special) => {
    return call('replace', [text, literal(special), literal(escapeText(special))])
  }, node)
}

/** Uses LIKE rather than strpos, because indexes serve it. */
function findText<Result>(
  left: Typed,
  text: unknown,
  method: 'startsWith' | 'endsWith' | 'contains',
  operator = 'LIKE',
): Result {
  let pattern = escapeWildcards(comparedOperand(text, pg.text, subjectOf(left)))
  if (method !== 'startsWith') pattern = binary(WILDCARD, '||', pattern)
  if (method !== 'endsWith') pattern = binary(pattern, '||', WILDCARD)
  return operate(left, operator, pattern, text)
}

/** An expression of the type text, varchar, char or citext. */
export class TextExpr<in out T extends TypeInfo, out N extends null> extends ComparableExpr<T, N> {
  /**
   * `LIKE`: `%` and `_` in the pattern are wildcards.
   * @example u.username.like('a%')
   */
  like<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, 'LIKE', pattern)
  }

  /**
   * `NOT LIKE`.
   * @example u.username.notLike('a%')
   */
  notLike<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, 'NOT LIKE', pattern)
  }

  /**
   * `ILIKE`: `LIKE` that ignores case.
   * @example u.username.ilike('a%')
   */
  ilike<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, 'ILIKE', pattern)
  }

  /**
   * `NOT ILIKE`.
   * @example u.username.notIlike('a%')
   */
  notIlike<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, 'NOT ILIKE', pattern)
  }

  /**
   * `SIMILAR TO`.
   * @example u.username.similarTo('(a|b)%')
   */
  similarTo<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, 'SIMILAR TO', pattern)
  }

  /**
   * `NOT SIMILAR TO`.
   * @example u.username.notSimilarTo('(a|b)%')
   */
  notSimilarTo<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, 'NOT SIMILAR TO', pattern)
  }

  /**
   * `~`: matches a regular expression.
   * @example u.username.matches('^a')
   */
  matches<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, '~', pattern)
  }

  /**
   * `!~`: does not match a regular expression.
   * @example u.username.notMatches('^a')
   */
  notMatches<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, '!~', pattern)
  }

  /**
   * `~*`: matches a regular expression, ignoring case.
   * @example u.username.imatches('^a')
   */
  imatches<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, '~*', pattern)
  }

  /**
   * `!~*`: does not match a regular expression, ignoring case.
   * @example u.username.notImatches('^a')
   */
  notImatches<M extends null = never>(pattern: Text<M>): BoolExpr<N | NoInfer<M>> {
    return match(this, '!~*', pattern)
  }

  /**
   * Starts with the text, which is taken literally.
   * @example u.username.startsWith('a_b')
   */
  startsWith<M extends null = never>(text: Text<M>): BoolExpr<N | NoInfer<M>> {
    return findText(this, text, 'startsWith')
  }

  /**
   * Ends with the text, which is taken literally.
   * @example u.username.endsWith('a_b')
   */
  endsWith<M extends null = never>(text: Text<M>): BoolExpr<N | NoInfer<M>> {
    return findText(this, text, 'endsWith')
  }

  /**
   * Contains the text, which is taken literally.
   * @example u.username.contains('a_b')
   */
  contains<M extends null = never>(text: Text<M>): BoolExpr<N | NoInfer<M>> {
    return findText(this, text, 'contains')
  }

  /**
   * As `startsWith`, but ignores case.
   * @example u.username.istartsWith('A_b')
   */
  istartsWith<M extends null = never>(text: Text<M>): BoolExpr<N | NoInfer<M>> {
    return findText(this, text, 'startsWith', 'ILIKE')
  }

  /**
   * As `endsWith`, but ignores case.
   * @example u.username.iendsWith('A_b')
   */
  iendsWith<M extends null = never>(text: Text<M>): BoolExpr<N | NoInfer<M>> {
    return findText(this, text, 'endsWith', 'ILIKE')
  }

  /**
   * As `contains`, but ignores case.
   * @example u.username.icontains('A_b')
   */
  icontains<M extends null = never>(text: Text<M>): BoolExpr<N | NoInfer<M>> {
    return findText(this, text, 'contains', 'ILIKE')
  }

  /**
   * `COLLATE`: compares and sorts it by the rules of this collation.
   * @example sql.select(User).orderBy(u => u.username.collate('C'))
   */
  collate(name: string, options: { schema?: string } = {}): TextExpr<T, N> {
    checkOptions(options, ['schema'], 'collate')
    return operate(this, 'COLLATE', keyword(quoteQualified(options.schema, name)), name, this.type)
  }

  /**
   * `||`. The result is null if either side is; `fn.concat` skips nulls.
   * @example u.username.concat('!')
   */
  concat<M extends null = never>(text: Text<M>): TextExpr<Pg['text'], N | NoInfer<M>> {
    return operate(this, '||', inferredOperand(text, pg.text, subjectOf(this)), text, pg.text)
  }
}
