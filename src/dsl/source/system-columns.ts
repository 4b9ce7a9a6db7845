import { columnNode } from '../../ast/nodes.js'
import { BuildError } from '../../common/errors.js'
import { type Expr, make } from '../../expr/expr.js'
import { Typed } from '../../expr/typed.js'
import { Table } from '../../model/model.js'
import { integerCodec } from '../../types/codecs/numbers.js'
import type { Scalar } from '../../types/info.js'
import * as pg from '../../types/pg.js'
import { type AnyType, SqlType } from '../../types/sql-type.js'
import type { Unmatched } from '../selection.js'
import { matches } from './view.js'

/** The columns that PostgreSQL gives every table. */
export type SystemColumns<N extends null> = {
  /** Where the row's current version is, such as `'(0,1)'`. */
  ctid: Expr<Scalar<'custom tid', string>, N>
  /** The transaction that wrote this version. */
  xmin: Expr<Scalar<'xid', number>, N>
  /** The transaction that deleted or locked it, or 0. */
  xmax: Expr<Scalar<'xid', number>, N>
  /** The table, or the partition, that holds it. */
  tableoid: Expr<Scalar<'oid', number>, N>
}

function unsigned(name: string): AnyType {
  return new SqlType({ name, kind: name, family: 'comparable', ...integerCodec(0, 2 ** 32 - 1) })
}

const types = {
  ctid: pg.custom('tid'),
  xmin: unsigned('xid'),
  xmax: unsigned('xid'),
  tableoid: unsigned('oid'),
}

/**
 * The system columns of a table in scope.
 * @example sql.insert(User).values(row).returning(u => ({ isNew: sql.system(u).xmax.eq(0) }))
 */
export function system<View extends Table | Unmatched<Table>>(
  table: View,
): SystemColumns<View extends Table ? never : null> {
  const first = table instanceof Table ? Object.values(table)[0] : undefined
  if (!(first instanceof Typed) || first.node.kind !== 'column') {
    throw new BuildError("sql.system takes a model's table, as a callback gets it.")
  }
  const { table: ref } = first.node
  const column = <Result>(name: keyof typeof types): Result =>
    make(columnNode(ref, `"${name}"`), types[name], matches.has(table))
  return {
    ctid: column('ctid'),
    xmin: column('xmin'),
    xmax: column('xmax'),
    tableoid: column('tableoid'),
  }
}
