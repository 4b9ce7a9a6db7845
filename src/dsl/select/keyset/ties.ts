// Finds ties from the text of the keys, for `after`, whose SQL does not ask the server.
import type { OrderNode } from '../../../ast/expression.js'
import { intervalCodec } from '../../../types/codecs/interval.js'
import type { AnyType } from '../../../types/sql-type.js'
import type { Keys } from './cursor.js'

const DAY = 86_400

/** What PostgreSQL counts each part of an interval as, when it compares two. */
const SECONDS = [360 * DAY, 30 * DAY, DAY, 3600, 60, 1]
const durationPattern = /^P(?:(.+)Y)?(?:([^T]+)M)?(?:(.+)D)?(?:T(?:(.+)H)?(?:(.+)M)?(?:(.+)S)?)?$/

function lengthOf(interval: string): string {
  const parts = durationPattern.exec(intervalCodec.decode(interval))?.slice(1)
  if (!parts) return interval
  return `${SECONDS.reduce((sum, worth, index) => sum + worth * Number(parts[index] ?? 0), 0)}`
}

/** One text for all that are equal, such as 10.0 and 10.00. */
function canonical(type: AnyType, text: string): string {
  if (type.name === 'interval') return lengthOf(text)
  if (type.name.startsWith('citext')) return text.toLowerCase()
  if (type.name === 'bpchar') return text.trimEnd()
  if (type.kind.startsWith('text') || type.definition.enum) return text
  return text.replace(/(\.\d*[1-9])0+\b|\.0+\b(?!\.)/g, '$1').replace(/-0\b(?!\.)/g, '0')
}

export function areTied(order: readonly OrderNode[], first: Keys, second: Keys): boolean {
  return order.every(({ type }, index) => {
    const [a, b] = [first[index], second[index]]
    return a === b || Boolean(a && b && canonical(type, a) === canonical(type, b))
  })
}
