// Sequences, settings, advisory locks, and what a session knows of itself and of the server.
import type { Node } from '../../ast/expression.js'
import { call, cast, keyword } from '../../ast/nodes.js'
import { textCodec } from '../../types/codecs/strings.js'
import type { Pg, Scalar, TypeInfo } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { SqlType } from '../../types/sql-type.js'
import { argumentNodes, defineFunction, type SqlFunction } from '../define.js'
import { type Expr, make } from '../expr.js'
import { checkExpression, isNullable, type Operand } from '../operand.js'
import type { Typed } from '../typed.js'

const EFFECT = { hasEffect: true }

/** The name of a table or a sequence, as SQL would have it. Text is cast to it. */
const regclass = new SqlType<Pg['text']>({ ...pg.text.definition, name: 'regclass' })

/** What a function gives that is called only for its effect. */
const nothing = new SqlType<Scalar<'void', undefined>>({
  name: 'void',
  kind: 'void',
  family: 'opaque',
  encode: textCodec.encode,
  decode: () => undefined,
})

/** `nextval(sequence)`: advances a sequence, and gives its new value. */
export const nextval = defineFunction('nextval', [regclass], pg.int8, EFFECT)
/** `currval(sequence)`: what `nextval` last gave for it on this connection. */
export const currval = defineFunction('currval', [regclass], pg.int8, EFFECT)
/** `lastval`: what `nextval` last gave on this connection. */
export const lastval = defineFunction('lastval', [], pg.int8, EFFECT)
/** `setval(sequence, value, isUsed?)`. */
export const setval = defineFunction(
  'setval',
  [regclass, pg.int8, pg.bool.optional()],
  pg.int8,
  EFFECT,
)
/** `set_config(name, value, isLocal)`: changes a setting, if `isLocal` only for the transaction. */
export const setConfig = defineFunction('set_config', [pg.text, pg.text, pg.bool], pg.text, EFFECT)
/** `setseed`: seeds `random` on this connection, with a number from -1 to 1. */
export const setseed = defineFunction('setseed', [pg.float8], nothing, EFFECT)
/** `pg_notify(channel, payload)`. */
export const pgNotify = defineFunction('pg_notify', [pg.text, pg.text], nothing, EFFECT)

/** `pg_get_serial_sequence(table, column)`: the name of a column's sequence, or null. */
export const pgGetSerialSequence = defineFunction(
  'pg_get_serial_sequence',
  [pg.text, pg.text],
  pg.text.nullable(),
)
/** `pg_sleep(seconds)`. */
export const pgSleep = defineFunction('pg_sleep', [pg.float8], nothing)
/** `version`: the server's, in words. */
export const version = defineFunction('version', [], pg.text)
/** `pg_backend_pid`: the id of this connection's server process. */
export const pgBackendPid = defineFunction('pg_backend_pid', [], pg.int4)
/** `pg_is_in_recovery`: whether the server is a replica. */
export const pgIsInRecovery = defineFunction('pg_is_in_recovery', [], pg.bool)
/** `inet_client_addr`: the client's address, or null on a local socket. */
export const inetClientAddr = defineFunction('inet_client_addr', [], pg.inet.nullable())
/** `pg_relation_size(table)`: in bytes, without its indexes. */
export const pgRelationSize = defineFunction('pg_relation_size', [regclass], pg.int8AsNumber)
/** `pg_total_relation_size(table)`: in bytes, with its indexes. */
export const pgTotalRelationSize = defineFunction(
  'pg_total_relation_size',
  [regclass],
  pg.int8AsNumber,
)
/** `pg_size_pretty(bytes)`: as in '12 MB'. */
export const pgSizePretty = defineFunction('pg_size_pretty', [pg.numeric], pg.text)

/**
 * `current_setting`. With `missingOk`, a setting that does not exist is null and not an error.
 * @example fn.currentSetting('app.tenant', true)
 */
export function currentSetting<N extends null = never>(
  name: Operand<Pg['text'], N>,
): Expr<Pg['text'], NoInfer<N>>
export function currentSetting(
  name: Operand<Pg['text']>,
  missingOk: Operand<Pg['bool']>,
): Expr<Pg['text'], null>
export function currentSetting(...args: unknown[]): unknown {
  const nodes = argumentNodes('currentSetting', [pg.text, pg.bool.optional()], args)
  return make(call('current_setting', nodes), pg.text, nodes.length > 1 || isNullable(args[0]))
}

/** These are of the type `name`, which few operators take. */
function asText<Result>(node: Node, mayBeNull = false): Result {
  return make(cast(node, pg.text), pg.text, mayBeNull)
}

/** `CURRENT_USER`: the role whose privileges count now. */
export function currentUser(): Expr<Pg['text']> {
  return asText(keyword('CURRENT_USER'))
}

/** `SESSION_USER`: the role that logged in. */
export function sessionUser(): Expr<Pg['text']> {
  return asText(keyword('SESSION_USER'))
}

/** `current_database`. */
export function currentDatabase(): Expr<Pg['text']> {
  return asText(call('current_database', []))
}

/** `current_schema`: the first of the search path, or null. */
export function currentSchema(): Expr<Pg['text'], null> {
  return asText(call('current_schema', []), true)
}

/** `pg_current_xact_id`: the transaction's id, as text. It gives the transaction one if it has none. */
export function pgCurrentXactId(): Expr<Pg['text']> {
  return asText({ kind: 'call', name: 'pg_current_xact_id', args: [], ...EFFECT })
}

/** `pg_typeof`: the name of an expression's type. */
export function pgTypeof(value: Typed): Expr<Pg['text']> {
  return asText(call('pg_typeof', [checkExpression(value, 'pgTypeof').node]))
}

/** `pg_column_size`: the bytes that a value takes when it is stored. */
export function pgColumnSize<N extends null>(value: Typed<TypeInfo, N>): Expr<Pg['int4'], N> {
  const { node, isNullable } = checkExpression(value, 'pgColumnSize')
  return make(call('pg_column_size', [node]), pg.int4, isNullable)
}

/** The key of an advisory lock: one bigint, or two integers. */
type LockKey =
  [key: Operand<Pg['int8']>] | [first: Operand<Pg['int4']>, second: Operand<Pg['int4']>]

function advisory<T extends TypeInfo>(
  name: string,
  result: SqlType<T>,
): SqlFunction<LockKey, T, never> {
  return (...key) => {
    const args = argumentNodes(name, key.length > 1 ? [pg.int4, pg.int4] : [pg.int8], key)
    return make({ kind: 'call', name, args, ...EFFECT }, result, key.some(isNullable))
  }
}

/** `pg_advisory_xact_lock`: waits for a lock, and holds it until the transaction ends. */
export const pgAdvisoryXactLock = advisory('pg_advisory_xact_lock', nothing)
/** `pg_advisory_xact_lock_shared`: the same, for a shared lock. */
export const pgAdvisoryXactLockShared = advisory('pg_advisory_xact_lock_shared', nothing)
/** `pg_try_advisory_xact_lock`: takes such a lock if it is free, and says whether it was. */
export const pgTryAdvisoryXactLock = advisory('pg_try_advisory_xact_lock', pg.bool)
/** `pg_try_advisory_xact_lock_shared`: the same, for a shared lock. */
export const pgTryAdvisoryXactLockShared = advisory('pg_try_advisory_xact_lock_shared', pg.bool)
/** `pg_advisory_lock`: a lock that stays with the connection. On a pool, prefer `pgAdvisoryXactLock`. */
export const pgAdvisoryLock = advisory('pg_advisory_lock', nothing)
/** `pg_advisory_lock_shared`: the same, for a shared lock. */
export const pgAdvisoryLockShared = advisory('pg_advisory_lock_shared', nothing)
/** `pg_try_advisory_lock`: takes such a lock if it is free, and says whether it was. */
export const pgTryAdvisoryLock = advisory('pg_try_advisory_lock', pg.bool)
/** `pg_try_advisory_lock_shared`: the same, for a shared lock. */
export const pgTryAdvisoryLockShared = advisory('pg_try_advisory_lock_shared', pg.bool)
/** `pg_advisory_unlock`: releases a lock of this connection, and says whether it had it. */
export const pgAdvisoryUnlock = advisory('pg_advisory_unlock', pg.bool)
/** `pg_advisory_unlock_shared`: the same, for a shared lock. */
export const pgAdvisoryUnlockShared = advisory('pg_advisory_unlock_shared', pg.bool)
/** `pg_advisory_unlock_all`: releases all those of this connection. */
export const pgAdvisoryUnlockAll = defineFunction('pg_advisory_unlock_all', [], nothing, EFFECT)
