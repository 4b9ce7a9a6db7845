// One statement, so that all of it describes the same moment.
import { sql } from '../dsl/sql.js'
import type { ReferentialAction } from '../model/model.js'
import type { Query } from '../render/compiled.js'
import * as pg from '../types/pg.js'

export interface CatalogType {
  readonly id: string
  readonly schema: string
  readonly name: string
  /** Whether the search path finds it without its schema. */
  readonly isVisible: boolean
  /** Of an array. */
  readonly element: string | null
  /** Of an enum. */
  readonly labels: string[] | null
  /** Of a domain, as are the next three. */
  readonly base: string | null
  readonly modifier: number
  readonly isNotNull: boolean
  readonly default: string | null
  readonly dimensions: number
}

export interface CatalogColumn {
  readonly name: string
  readonly type: string
  readonly modifier: number
  readonly dimensions: number
  /** As SQL writes it. */
  readonly typeSql: string
  readonly isNotNull: boolean
  readonly identity: 'always' | 'by default' | null
  readonly isGenerated: boolean
  /** The default, or what generates it. */
  readonly expression: string | null
  readonly comment: string | null
}

export interface CatalogForeignKey {
  readonly columns: string[]
  readonly table: string
  readonly keys: string[]
  readonly onDelete: ReferentialAction
  readonly onUpdate: ReferentialAction
}

export interface CatalogTable {
  readonly id: string
  readonly schema: string
  readonly name: string
  readonly isVisible: boolean
  readonly isView: boolean
  /** A partition, or what belongs to an extension. */
  readonly isInternal: boolean
  readonly comment: string | null
  readonly columns: CatalogColumn[]
  readonly keys: { isPrimary: boolean; columns: string[] }[]
  readonly foreignKeys: CatalogForeignKey[]
}

export interface RawCatalog {
  readonly types: CatalogType[]
  readonly tables: CatalogTable[]
  readonly schemas: string[]
}

type Raw = ReturnType<typeof sql>

function jsonList(rows: Raw): Raw {
  return sql`(SELECT coalesce(json_agg(item), '[]') FROM (${rows}) AS item)`
}

function columnNames(table: Raw, numbers: Raw): Raw {
  return sql`ARRAY(
    SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS part (number, place)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = part.number ORDER BY part.place)`
}

function actionName(code: Raw): Raw {
  return sql`CASE ${code} WHEN 'r' THEN 'restrict' WHEN 'c' THEN 'cascade'
    WHEN 'n' THEN 'set null' WHEN 'd' THEN 'set default' ELSE 'no action' END`
}

const types = sql`
  SELECT t.oid AS id, n.nspname AS schema, t.typname AS name,
    pg_type_is_visible(t.oid) AS "isVisible",
    (SELECT e.oid FROM pg_type e WHERE e.oid = t.typelem AND e.typarray = t.oid AND e.typdelim = ',')
      AS element,
    CASE t.typtype WHEN 'e' THEN
      ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)
    END AS labels,
    nullif(t.typbasetype, 0) AS base, t.typtypmod AS modifier, t.typnotnull AS "isNotNull",
    pg_get_expr(t.typdefaultbin, 0) AS default, t.typndims AS dimensions
  FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace`

const columns = sql`
  SELECT a.attname AS name, a.atttypid AS type, a.atttypmod AS modifier, a.attndims AS dimensions,
    format_type(a.atttypid, a.atttypmod) AS "typeSql", a.attnotnull AS "isNotNull",
    CASE a.attidentity WHEN 'a' THEN 'always' WHEN 'd' THEN 'by default' END AS identity,
    a.attgenerated <> '' AS "isGenerated", pg_get_expr(d.adbin, d.adrelid) AS expression,
    col_description(c.oid, a.attnum) AS comment
  FROM pg_attribute a LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (a.attrelid, a.attnum)
  WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  ORDER BY a.attnum`

const keys = sql`
  SELECT DISTINCT i.indisprimary AS "isPrimary",
    ${columnNames(sql`c.oid`, sql`(i.indkey::int2[])[0:i.indnkeyatts - 1]`)} AS columns
  FROM pg_index i
  WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid
    AND i.indpred IS NULL AND i.indexprs IS NULL
  ORDER BY 2, 1`

const foreignKeys = sql`
  SELECT ${columnNames(sql`c.oid`, sql`k.conkey`)} AS columns, k.confrelid AS table,
    ${columnNames(sql`k.confrelid`, sql`k.confkey`)} AS keys,
    ${actionName(sql`k.confdeltype`)} AS "onDelete", ${actionName(sql`k.confupdtype`)} AS "onUpdate"
  FROM pg_constraint k
  WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.conparentid = 0
  ORDER BY 1, 3, k.conname`

/** `names` limits it to the tables of these names, in any schema. */
export function catalogQuery(names: readonly string[] | undefined): Query<{ catalog: RawCatalog }> {
  const isSystem = sql`n.nspname ~ '^pg_|^information_schema$'`
  const isWanted = names ? sql`c.relname = ANY(${names}::name[])` : sql`NOT ${isSystem}`
  const tables = sql`
    SELECT c.oid AS id, n.nspname AS schema, c.relname AS name,
      pg_table_is_visible(c.oid) AS "isVisible", c.relkind IN ('v', 'm') AS "isView",
      c.relispartition OR EXISTS (
        SELECT FROM pg_depend WHERE (classid, objid, deptype) = (c.tableoid, c.oid, 'e')
      ) AS "isInternal",
      obj_description(c.oid, 'pg_class') AS comment, ${jsonList(columns)} AS columns,
      ${jsonList(keys)} AS keys, ${jsonList(foreignKeys)} AS "foreignKeys"
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND ${isWanted}
    ORDER BY n.nspname <> 'public', n.nspname, c.relname`
  return sql`
    SELECT json_build_object(
      'types', ${jsonList(types)},
      'tables', ${jsonList(tables)},
      'schemas', ARRAY(SELECT nspname FROM pg_namespace)
    ) AS catalog`.rows({ catalog: pg.json<RawCatalog>() })
}
