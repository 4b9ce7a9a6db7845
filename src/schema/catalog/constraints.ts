// The queries for the indexes and constraints of the table with the alias `c`.
import { sql } from '../../dsl/sql.js'
import {
  choice,
  collationUnless,
  columnNames,
  commentOn,
  jsonList,
  jsonRow,
  type Raw,
} from './fragments.js'

/** A class can be the default of another type, as `text_ops` is, which serves `varchar`. */
const operatorClass = sql`
  SELECT ${choice(sql`o.opcname`, sql`pg_opclass_is_visible(o.oid)`)}
  FROM pg_opclass o JOIN pg_namespace n ON n.oid = o.opcnamespace
  WHERE o.oid = i.indclass[p.attnum - 1] AND (
    NOT o.opcdefault OR p.attoptions IS NOT NULL OR o.opcintype <> a.atttypid AND EXISTS (
      SELECT FROM pg_opclass exact
      WHERE (exact.opcmethod, exact.opcintype, exact.opcdefault) = (o.opcmethod, a.atttypid, true)))`

const indexParts = sql`
  SELECT a.attname AS column, pg_get_indexdef(x.oid, p.attnum, false) AS sql,
    ${collationUnless(sql`i.indcollation[p.attnum - 1]`, sql`coalesce(a.attcollation, 100)`)}
      AS collation,
    ${jsonRow(operatorClass)} AS "operatorClass", coalesce(p.attoptions, '{}') AS options,
    (SELECT opcname FROM pg_opclass WHERE oid = i.indclass[p.attnum - 1]) AS "className",
    i.indoption[p.attnum - 1] & 1 <> 0 AS "isDescending",
    i.indoption[p.attnum - 1] & 2 <> 0 AS "nullsFirst"
  FROM pg_attribute p
  LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[p.attnum - 1]
  WHERE p.attrelid = x.oid AND p.attnum <= i.indnkeyatts
  ORDER BY p.attnum`

const indexedNumbers = sql`ARRAY(
  SELECT unnest(i.indkey::int2[])
  UNION SELECT refobjsubid FROM pg_depend WHERE (classid, objid) = (x.tableoid, x.oid)
  ORDER BY 1)`

function indexesWhere(condition: Raw): Raw {
  // The definition starts at the first USING that is not inside a quoted name.
  return sql`
    SELECT x.oid AS id, x.relname AS name, (SELECT amname FROM pg_am WHERE oid = x.relam) AS method,
      i.indisunique AS "isUnique", i.indnullsnotdistinct AS "nullsNotDistinct",
      ${jsonList(indexParts)} AS parts,
      ${columnNames(sql`c.oid`, sql`(i.indkey::int2[])[i.indnkeyatts:]`)} AS include,
      coalesce(x.reloptions, '{}') AS options, pg_get_expr(i.indpred, c.oid) AS where,
      regexp_replace(pg_get_indexdef(x.oid), '^(?:[^"]|"[^"]*")*? (?=USING )', '') AS definition,
      ${columnNames(sql`c.oid`, indexedNumbers)} AS columns, i.indisvalid AS "isValid",
      x.relispartition AS "isInherited", i.indisclustered AS "isClustered",
      i.indisreplident AS "isReplicaIdentity", ${commentOn(sql`x`)} AS comment
    FROM pg_index i JOIN pg_class x ON x.oid = i.indexrelid
    WHERE ${condition}
    ORDER BY x.relname`
}

export const indexes: Raw = indexesWhere(sql`i.indrelid = c.oid AND i.indexrelid <> ALL (ARRAY(
  SELECT conindid FROM pg_constraint WHERE conrelid = c.oid AND contype IN ('p', 'u', 'x')))`)

const constraintBase = sql`
  k.oid AS id, k.conname AS name,
  regexp_replace(pg_get_constraintdef(k.oid), ' NOT VALID$', '') AS definition,
  ${columnNames(sql`k.conrelid`, sql`k.conkey`)} AS columns,
  k.condeferrable AS "isDeferrable", k.condeferred AS "isDeferred", k.convalidated AS "isValid",
  k.coninhcount > 0 AS "isInherited", ${commentOn(sql`k`)} AS comment`

/** `owner` picks those of a table or of a domain. */
export function checksOf(owner: Raw): Raw {
  return sql`
    SELECT 'check' AS kind, ${constraintBase}, pg_get_expr(k.conbin, k.conrelid) AS expression,
      k.connoinherit AS "isNoInherit"
    FROM pg_constraint k WHERE ${owner} AND k.contype = 'c' ORDER BY k.conname`
}

export const keyConstraints: Raw = sql`
  SELECT CASE k.contype WHEN 'p' THEN 'primary key' WHEN 'u' THEN 'unique' ELSE 'exclusion' END AS kind,
    ${constraintBase}, ${jsonRow(indexesWhere(sql`i.indexrelid = k.conindid`))} AS index,
    ARRAY(SELECT (SELECT oprname FROM pg_operator WHERE oid = operator)
      FROM unnest(k.conexclop) AS operator) AS operators
  FROM pg_constraint k WHERE k.conrelid = c.oid AND k.contype IN ('p', 'u', 'x') ORDER BY k.conname`

function actionName(code: Raw): Raw {
  return sql`CASE ${code} WHEN 'r' THEN 'restrict' WHEN 'c' THEN 'cascade'
    WHEN 'n' THEN 'set null' WHEN 'd' THEN 'set default' ELSE 'no action' END`
}

const target = sql`
  SELECT n.nspname AS schema, f.relname AS name, pg_table_is_visible(f.oid) AS "isVisible"
  FROM pg_class f JOIN pg_namespace n ON n.oid = f.relnamespace WHERE f.oid = k.confrelid`

export const foreignKeys: Raw = sql`
  SELECT 'foreign key' AS kind, ${constraintBase}, k.confrelid AS table,
    ${jsonRow(target)} AS target, ${columnNames(sql`k.confrelid`, sql`k.confkey`)} AS keys,
    k.conindid AS "targetIndex",
    ${actionName(sql`k.confdeltype`)} AS "onDelete", ${actionName(sql`k.confupdtype`)} AS "onUpdate",
    ${columnNames(sql`c.oid`, sql`k.confdelsetcols`)} AS "setColumns",
    k.confmatchtype = 'f' AS "isMatchFull"
  FROM pg_constraint k
  WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.conparentid::int8 = 0
  ORDER BY columns, keys, k.conname`
