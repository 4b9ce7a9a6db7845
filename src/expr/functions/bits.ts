// The operators on the bits of integers.
import type { IntegerKind, OfKind, Pg } from '../../types/info.js'
import { plainNumber } from '../../types/number-width.js'
import * as pg from '../../types/pg.js'
import type { Expr } from '../expr.js'
import { checkNumber, exactOperand, type Operand } from '../operand.js'
import { operate } from '../operators/base.js'
import type { PlainNumber } from '../operators/number.js'
import type { Typed } from '../typed.js'

/** The result has the type of the first side. */
type BitOperator<Shift extends boolean> = <
  T extends OfKind<IntegerKind>,
  N extends null,
  M extends null = never,
>(
  value: Typed<T, N>,
  other: Operand<Shift extends true ? Pg['int4'] : PlainNumber<T>, M>,
) => Expr<PlainNumber<T>, N | NoInfer<M>>

function bitOperator<Shift extends boolean>(symbol: string, isShift: Shift): BitOperator<Shift> {
  return (value, other) => {
    const type = plainNumber(checkNumber(value, symbol).type)
    return operate(
      value,
      symbol,
      exactOperand(other, isShift ? pg.int4 : type, symbol),
      other,
      type,
    )
  }
}

/** `&`: the bits that both have. */
export const bitwiseAnd = bitOperator('&', false)
/** `|`: the bits that either has. */
export const bitwiseOr = bitOperator('|', false)
/** `#`: the bits that just one has. */
export const bitwiseXor = bitOperator('#', false)
/** `<<`: shifts the bits to the left. */
export const shiftLeft = bitOperator('<<', true)
/** `>>`: shifts the bits to the right. */
export const shiftRight = bitOperator('>>', true)
