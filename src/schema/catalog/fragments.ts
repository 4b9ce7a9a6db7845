// Pieces of SQL that the catalog's queries share.
import { sql } from '../../dsl/sql.js'

export type Raw = ReturnType<typeof sql>

export function jsonList(rows: Raw): Raw {
  return sql`(SELECT coalesce(json_agg(item), '[]') FROM (${rows}) AS item)`
}

export function jsonRow(row: Raw): Raw {
  return sql`(SELECT to_json(item) FROM (${row}) AS item)`
}

export function columnNames(table: Raw, numbers: Raw): Raw {
  return sql`ARRAY(
    SELECT (SELECT attname FROM pg_attribute WHERE attrelid = ${table} AND attnum = part.number)
    FROM unnest(${numbers}) WITH ORDINALITY AS part (number, place)
    WHERE part.number > 0 ORDER BY part.place)`
}

/** `row` is the alias of a row of any catalog. */
export function commentOn(row: Raw, columnNumber: Raw = sql`0`): Raw {
  return sql`(SELECT description FROM pg_description
    WHERE (objoid, classoid, objsubid) = (${row}.oid, ${row}.tableoid, ${columnNumber}))`
}

export function isOfExtension(row: Raw): Raw {
  return sql`(SELECT count(*) > 0 FROM pg_depend
    WHERE (classid, objid, deptype) = (${row}.tableoid, ${row}.oid, 'e'))`
}

/** For the schema with the alias `n`. */
export const isSystemSchema: Raw = sql`n.nspname ~ '^pg_|^information_schema$'`

/** The columns of a `CatalogChoice`, for the schema with the alias `n`. */
export function choice(name: Raw, isVisible: Raw): Raw {
  return sql`n.nspname AS schema, ${name} AS name, ${isVisible} AS "isVisible",
    concat(CASE WHEN NOT ${isVisible} THEN quote_ident(n.nspname) || '.' END, quote_ident(${name}))
      AS sql`
}

/** A collation, or null where it is the one that `implied` gives. */
export function collationUnless(id: Raw, implied: Raw): Raw {
  const collation = sql`
    SELECT ${choice(sql`l.collname`, sql`pg_collation_is_visible(l.oid)`)}
    FROM pg_collation l JOIN pg_namespace n ON n.oid = l.collnamespace WHERE l.oid = ${id}`
  return sql`CASE WHEN ${id} NOT IN (0, ${implied}) THEN ${jsonRow(collation)} END`
}

export function collationOfType(type: Raw): Raw {
  return sql`(SELECT own.typcollation FROM pg_type own WHERE own.oid = ${type})`
}
