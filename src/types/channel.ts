import { recognizeAcrossCopies } from '../common/copies.js'
import { quoteName } from '../common/quote.js'
import type { TypeInfo } from './info.js'
import { checkType, type SqlType } from './sql-type.js'

/** A LISTEN and NOTIFY channel whose payloads have an SQL type. `sql.channel` makes one. */
export class Channel<T extends TypeInfo = TypeInfo> {
  /** @internal */
  constructor(
    readonly name: string,
    readonly type: SqlType<T>,
  ) {
    quoteName(name)
    checkType(type, 'sql.channel')
  }
}
recognizeAcrossCopies(Channel, 'Channel')
