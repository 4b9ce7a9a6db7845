// One statement, so that all of it describes the same moment.
import { sql } from '../../dsl/sql.js'
import type { Query } from '../../render/compiled.js'
import * as pg from '../../types/pg.js'
import { checksOf, foreignKeys, indexes, keyConstraints } from './constraints.js'
import {
  collationOfType,
  collationUnless,
  commentOn,
  isOfExtension,
  isSystemSchema,
  jsonList,
  jsonRow,
  type Raw,
} from './fragments.js'
import type { RawCatalog } from './shapes.js'

/** The tables of some names in any schema, or this session's temporary ones. */
export type TableFilter = readonly string[] | 'temporary'

const extensions = sql`
  SELECT e.extname AS name, n.nspname AS schema
  FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace ORDER BY 1`

// The column that holds an ICU locale has had two names.
const collations = sql`
  SELECT l.oid AS id, n.nspname AS schema, l.collname AS name,
    pg_collation_is_visible(l.oid) AS "isVisible", ${isOfExtension(sql`l`)} AS "isInternal",
    ${commentOn(sql`l`)} AS comment,
    CASE l.collprovider WHEN 'i' THEN 'icu' WHEN 'b' THEN 'builtin' ELSE 'libc' END AS provider,
    coalesce(to_json(l) ->> 'colllocale', to_json(l) ->> 'colliculocale', l.collcollate) AS locale,
    l.collisdeterministic AS "isDeterministic"
  FROM pg_collation l JOIN pg_namespace n ON n.oid = l.collnamespace
  WHERE NOT ${isSystemSchema} ORDER BY 2, 3`

const fields = sql`
  SELECT attname AS name, format_type(atttypid, atttypmod) AS "typeSql" FROM pg_attribute
  WHERE attrelid = t.typrelid AND attnum > 0 AND NOT attisdropped ORDER BY attnum`

const isComposite = sql`
  t.typtype = 'c' AND (SELECT relkind FROM pg_class WHERE oid = t.typrelid) = 'c'`

function typesWhere(condition: Raw): Raw {
  return sql`
    SELECT t.oid AS id, n.nspname AS schema, t.typname AS name,
      pg_type_is_visible(t.oid) AS "isVisible",
      ${isSystemSchema} OR ${isOfExtension(sql`t`)} AS "isInternal",
      ${commentOn(sql`t`)} AS comment,
      CASE WHEN t.typtype = 'e' THEN 'enum' WHEN t.typtype = 'd' THEN 'domain'
        WHEN ${isComposite} THEN 'composite' ELSE 'other' END AS kind,
      (SELECT e.oid FROM pg_type e WHERE e.oid = t.typelem AND e.typarray = t.oid AND e.typdelim = ',')
        AS element,
      CASE t.typtype WHEN 'e' THEN
        ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)
      END AS labels,
      CASE WHEN ${isComposite} THEN ${jsonList(fields)} END AS fields,
      nullif(t.typbasetype, 0) AS base,
      format_type(nullif(t.typbasetype, 0), t.typtypmod) AS "baseSql",
      t.typtypmod AS modifier, t.typndims AS dimensions,
      ${collationUnless(sql`t.typcollation`, collationOfType(sql`t.typbasetype`))} AS collation,
      t.typnotnull AS "isNotNull", pg_get_expr(t.typdefaultbin, 0) AS default,
      CASE t.typtype WHEN 'd' THEN ${jsonList(checksOf(sql`k.contypid = t.oid`))} END AS checks
    FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace
    WHERE ${condition} ORDER BY 2, 3`
}

/** The types of the temporary tables' columns and those that they build on, and temporary ones. */
const isTemporaryType = sql`t.oid = ANY (ARRAY(
  WITH RECURSIVE used (id) AS (
    SELECT unnest(ARRAY(SELECT atttypid FROM pg_attribute WHERE attrelid = c.oid))
    FROM pg_class c WHERE c.relnamespace = pg_my_temp_schema()
    UNION SELECT oid FROM pg_type WHERE typnamespace = pg_my_temp_schema() AND typtype = 'd'
    UNION SELECT (SELECT greatest(typbasetype, typelem) FROM pg_type WHERE oid = used.id) FROM used)
  SELECT id FROM used))`

const owner = sql`
  SELECT refobjid AS table, deptype = 'i' AS "isIdentity",
    (SELECT attname FROM pg_attribute WHERE (attrelid, attnum) = (refobjid, refobjsubid)) AS column
  FROM pg_depend
  WHERE (classid, objid) = (c.tableoid, c.oid) AND deptype IN ('a', 'i') AND refobjsubid > 0`

function sequencesWhere(condition: Raw): Raw {
  return sql`
    SELECT c.oid AS id, n.nspname AS schema, c.relname AS name,
      pg_table_is_visible(c.oid) AS "isVisible", ${isOfExtension(sql`c`)} AS "isInternal",
      ${commentOn(sql`c`)} AS comment, format_type(s.seqtypid, NULL) AS "typeSql",
      s.seqstart::text AS start, s.seqincrement::text AS increment, s.seqmin::text AS min,
      s.seqmax::text AS max, s.seqcache::text AS cache, s.seqcycle AS cycles,
      ${jsonRow(owner)} AS owner
    FROM pg_sequence s JOIN pg_class c ON c.oid = s.seqrelid
    JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE ${condition} ORDER BY 2, 3`
}

const columns = sql`
  SELECT a.attname AS name, a.atttypid AS type, a.atttypmod AS modifier, a.attndims AS dimensions,
    format_type(a.atttypid, a.atttypmod) AS "typeSql",
    ${collationUnless(sql`a.attcollation`, collationOfType(sql`a.atttypid`))} AS collation,
    a.attnotnull AS "isNotNull",
    (SELECT conname FROM pg_constraint
      WHERE conrelid = c.oid AND contype = 'n' AND conkey[1] = a.attnum AND conislocal)
      AS "notNullName",
    CASE a.attidentity WHEN 'a' THEN 'always' WHEN 'd' THEN 'by default' END AS identity,
    a.attgenerated <> '' AS "isGenerated", a.attgenerated = 'v' AS "isVirtual",
    pg_get_expr(d.adbin, d.adrelid) AS expression,
    ARRAY(SELECT refobjid FROM pg_depend WHERE (classid, objid) = (d.tableoid, d.oid)
      AND (SELECT true FROM pg_sequence WHERE (seqrelid, refclassid) = (refobjid, c.tableoid)))
      AS sequences,
    a.attinhcount > 0 AS "isInherited", ${commentOn(sql`c`, sql`a.attnum`)} AS comment
  FROM pg_attribute a LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (a.attrelid, a.attnum)
  WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  ORDER BY a.attnum`

function tablesWhere(condition: Raw): Raw {
  return sql`
    SELECT c.oid AS id, n.nspname AS schema, c.relname AS name,
      pg_table_is_visible(c.oid) AS "isVisible",
      c.relispartition OR ${isOfExtension(sql`c`)} AS "isInternal",
      ${commentOn(sql`c`)} AS comment, c.relkind IN ('v', 'm') AS "isView",
      c.relkind = 'f' AS "isForeign", c.relpersistence = 'u' AS "isUnlogged",
      c.reloptions || ARRAY(SELECT 'toast.' || unnest(reloptions) FROM pg_class
        WHERE oid = c.reltoastrelid) AS storage,
      c.relrowsecurity AS "hasRowSecurity", pg_get_partkeydef(c.oid) AS "partitionKey",
      pg_get_expr(c.relpartbound, c.oid) AS "partitionBound",
      ARRAY(SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid ORDER BY inhseqno) AS parents,
      ${jsonList(columns)} AS columns, ${jsonList(keyConstraints)} AS "keyConstraints",
      ${jsonList(checksOf(sql`k.conrelid = c.oid`))} AS checks, ${jsonList(indexes)} AS indexes,
      ${jsonList(foreignKeys)} AS "foreignKeys"
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND ${condition}
    ORDER BY n.nspname <> 'public', n.nspname, c.relname`
}

export function catalogQuery(filter: TableFilter | undefined): Query<{ catalog: RawCatalog }> {
  const isTemporary = filter === 'temporary'
  const isInScope = isTemporary
    ? sql`c.relnamespace = pg_my_temp_schema()`
    : sql`NOT ${isSystemSchema}`
  const isWanted = filter && !isTemporary ? sql`c.relname = ANY(${filter}::name[])` : isInScope
  return sql`
    SELECT json_build_object(
      'schemas', ARRAY(SELECT nspname FROM pg_namespace),
      'extensions', ${jsonList(extensions)},
      'collations', ${jsonList(collations)},
      'types', ${jsonList(typesWhere(isTemporary ? isTemporaryType : sql`true`))},
      'sequences', ${jsonList(sequencesWhere(isInScope))},
      'tables', ${jsonList(tablesWhere(isWanted))}
    ) AS catalog`.rows({ catalog: pg.json<RawCatalog>() })
}
