-- # operators: null tests
SELECT "m"."maybe" IS NULL, "m"."maybe" IS NOT NULL, "m"."i4" + $1 IS NULL FROM "mix" AS "m"
-- [1]

-- # operators: cast
SELECT "m"."i4"::text, ("m"."i4" + $1)::int8, "m"."str"::varchar(3) FROM "mix" AS "m"
-- [1]

-- # operators: cast with modifiers
SELECT "m"."dec"::numeric(6,2), "m"."strs"::bpchar(1)[] FROM "mix" AS "m"

-- # operators: comparisons
SELECT "m"."i4" = $1, "m"."i4" <> $2, "m"."i4" > $3, "m"."i4" >= $4, "m"."i4" < $5, "m"."i4" <= $6 FROM "mix" AS "m"
-- [1,2,3,4,5,6]

-- # operators: comparisons of columns
SELECT "m"."i2" = "m"."dec", "m"."str" < "m"."code", "m"."instant" > "m"."instant" FROM "mix" AS "m"

-- # operators: comparisons of numbers
SELECT "m"."i2" = $1, "m"."i8" = $2, "m"."dec" = $3, "m"."f4" = $4, "m"."f8" = $5 FROM "mix" AS "m"
-- [1,{"bigint":"2"},"0.1",0.5,0.25]

-- # operators: comparisons of times
SELECT "m"."instant" < $1, "m"."wall" < $2, "m"."date" < $3, "m"."time" < $4, "m"."period" < $5 FROM "mix" AS "m"
-- [{"Date":"2020-02-29T23:59:58.250Z"},{"Date":"2020-02-29T23:59:58.250Z"},"2020-01-01","08:00","1 day"]

-- # operators: comparisons of other types
SELECT "m"."flag" = $1, "m"."code" = $2, "m"."genre" = $3, "m"."bytes" = $4, "m"."uid" = $5 FROM "mix" AS "m"
-- [true,"x","crime",{"bytes":[0,255]},"00000000-0000-4000-8000-000000000001"]

-- # operators: comparisons of containers
SELECT "m"."strs" = $1, "m"."jsonb" = $2, "m"."range" = $3 FROM "mix" AS "m"
-- [["x"],{"a":"","list":[]},{"lower":13,"upper":20}]

-- # operators: between
SELECT "m"."i4" BETWEEN $1 AND "m"."i2", "m"."date" NOT BETWEEN $2 AND $3 FROM "mix" AS "m"
-- [1,"2020-01-01","2020-12-31"]

-- # operators: distinct from
SELECT "m"."maybe" IS DISTINCT FROM $1, "m"."maybe" IS DISTINCT FROM $2, "m"."maybe" IS NOT DISTINCT FROM "m"."str", "m"."maybe" IS NOT DISTINCT FROM $3 FROM "mix" AS "m"
-- ["x",null,null]

-- # operators: in a list
SELECT "m"."i4" = ANY($1), "m"."i4" = ANY($2), "m"."code" <> ALL($3), "m"."genre" = ANY($4), "m"."maybe" <> ALL($5) FROM "mix" AS "m"
-- [[1,2],[],["x"],["crime"],[]]

-- # operators: in expressions
SELECT "m"."i4" IN ($1, "m"."i2"), "m"."i4" NOT IN ("m"."i2", $2), "m"."str" = ANY("m"."strs") FROM "mix" AS "m"
-- [1,2]

-- # operators: in a list of arrays
SELECT "m"."strs" IN ($1, $2) FROM "mix" AS "m"
-- [["x"],["y","z"]]

-- # operators: in a subquery
SELECT "m"."i4" IN (SELECT "author"."id" FROM "author"), "m"."i4" NOT IN (SELECT "author"."id" FROM "author") FROM "mix" AS "m"

-- # operators: any and all
SELECT "m"."i4" < ANY (SELECT "author"."id" FROM "author"), "m"."i4" >= ALL (SELECT "author"."id" FROM "author"), "m"."str" = ANY("m"."strs"), "m"."str" <> ALL("m"."strs") FROM "mix" AS "m"

-- # operators: row comparisons
SELECT ("m"."i4", "m"."str") = ($1, $2), ("m"."i4", "m"."str") <> ($3, "m"."code"), ("m"."i4", "m"."str") > ($4, $5), ("m"."i4", "m"."str") >= ($6, $7), ("m"."i4", "m"."str") < ($8, $9), ("m"."i4", "m"."str") <= ($10, $11) FROM "mix" AS "m"
-- [1,"a",2,3,"c",4,"d",5,"e",6,"f"]

-- # operators: row in a list
SELECT ("m"."i4", "m"."str") IN (($1, $2), ($3, $4)) FROM "mix" AS "m"
-- [1,"a",2,"b"]

-- # operators: row in a subquery
SELECT ("m"."i4", "m"."str") IN (SELECT "author"."id", "author"."full_name" FROM "author") FROM "mix" AS "m"

-- # operators: logic
SELECT "m"."flag" AND ("m"."flag" OR NOT "m"."flag"), ("m"."flag" AND "m"."flag") OR "m"."flag", NOT ("m"."flag" AND "m"."i4" = $1), TRUE, FALSE FROM "mix" AS "m"
-- [1]

-- # operators: logic as an operand
SELECT ("m"."i4" = $1) = ("m"."i2" > $2), (NOT "m"."flag") IS NULL, ("m"."flag" OR "m"."flag")::int4 FROM "mix" AS "m"
-- [1,2]

-- # operators: exists
SELECT EXISTS (SELECT FROM "author" WHERE "author"."id" = "m"."i4"), NOT EXISTS (SELECT FROM "author" LIMIT $1) FROM "mix" AS "m"
-- [1]

-- # operators: case
SELECT CASE WHEN "m"."flag" THEN $1::text WHEN "m"."i4" > $2 AND "m"."i4" < $3 THEN "m"."str" ELSE $4::text END, CASE WHEN "m"."flag" THEN $5::int4 END, CASE WHEN "m"."flag" THEN "m"."date" ELSE $6::date END FROM "mix" AS "m"
-- ["yes",1,5,"no",1,null]

-- # operators: arithmetic
SELECT "m"."i4" + $1, "m"."i4" - $2, "m"."i4" * $3, "m"."i4" / $4, "m"."i4" % $5, - "m"."i4" FROM "mix" AS "m"
-- [1,2,3,4,5]

-- # operators: arithmetic of each type
SELECT "m"."i2" + $1::int4, "m"."i8" + $2, "m"."dec" * $3, "m"."f4" + $4, "m"."f8" * $5 FROM "mix" AS "m"
-- [1,{"bigint":"1"},"1.5",1,0.5]

-- # operators: arithmetic of mixed types
SELECT "m"."i2" + "m"."i8", "m"."i4" * "m"."dec", "m"."f4" + "m"."i4", "m"."i4" / "m"."f8" FROM "mix" AS "m"

-- # operators: precedence
SELECT ("m"."i4" + $1) * $2, "m"."i4" * $3 + $4, "m"."i4" - ("m"."i2" - $5::int4), "m"."i4" / ("m"."i2" * $6::int4), - (- ("m"."i4" + $7)) FROM "mix" AS "m"
-- [1,2,2,1,1,2,1]

-- # operators: like
SELECT "m"."str" LIKE $1, "m"."str" NOT LIKE "m"."code", "m"."str" ILIKE $2, "m"."str" NOT ILIKE $3 FROM "mix" AS "m"
-- ["a%","b_","%c"]

-- # operators: similar to
SELECT "m"."str" SIMILAR TO $1, "m"."str" NOT SIMILAR TO $2 FROM "mix" AS "m"
-- ["(a|b)%","c"]

-- # operators: regular expressions
SELECT "m"."str" ~ $1, "m"."str" !~ $2, "m"."str" ~* $3, "m"."str" !~* $4 FROM "mix" AS "m"
-- ["^a","b$","c+","d?"]

-- # operators: literal text
SELECT "m"."str" LIKE $1 || '%', "m"."str" LIKE '%' || $2, "m"."str" LIKE '%' || $3 || '%' FROM "mix" AS "m"
-- ["5%","_x","a\\b"]

-- # operators: literal text of a column
SELECT "m"."str" LIKE replace(replace(replace("m"."code", E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_') || '%', "m"."str" LIKE '%' || replace(replace(replace("m"."code", E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_'), "m"."str" LIKE '%' || replace(replace(replace("m"."code", E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_') || '%' FROM "mix" AS "m"

-- # operators: text concat
SELECT "m"."str" || $1 || "m"."maybe", "m"."str" || ("m"."code" || $2) LIKE $3 FROM "mix" AS "m"
-- ["!","?","a%"]

-- # operators: time plus
SELECT "m"."instant" + $1::interval, "m"."wall" + "m"."period", "m"."date" + $2::int4, "m"."date" + "m"."period", "m"."time" + $3::interval, "m"."period" + $4::interval FROM "mix" AS "m"
-- ["1 day",7,"1 hour","2 days"]

-- # operators: time minus
SELECT "m"."instant" - $1::interval, "m"."instant" - $2::timestamptz, "m"."date" - "m"."date", "m"."date" - $3::int4, "m"."time" - "m"."time", "m"."period" - $4::interval FROM "mix" AS "m"
-- ["1 day",{"Date":"2020-02-29T23:59:58.250Z"},1,"1 hour"]

-- # operators: interval scaling
SELECT "m"."period" * $1, "m"."period" * "m"."i4", "m"."period" / $2 FROM "mix" AS "m"
-- [2,1.5]

-- # operators: at time zone
SELECT "m"."instant" AT TIME ZONE $1, ("m"."wall" + $2::interval) AT TIME ZONE "m"."str" FROM "mix" AS "m"
-- ["UTC","1 day"]

-- # operators: array has
SELECT "m"."strs" @> ARRAY[$1]::text[], "m"."codes" @> ARRAY[$2]::varchar[], NOT ("m"."codes" @> ARRAY["m"."str"]::varchar[]), "m"."nums" @> ARRAY["m"."i2"]::int4[] FROM "mix" AS "m"
-- ["x","x"]

-- # operators: array containment
SELECT "m"."strs" @> $1, "m"."codes" <@ $2, "m"."strs" && "m"."codes", NOT ("m"."nums" && $3) FROM "mix" AS "m"
-- [["x"],["y"],[1]]

-- # operators: array changes
SELECT array_append("m"."strs", $1), array_prepend($2, "m"."codes"), array_remove("m"."nums", "m"."i2"), "m"."nums" || $3, "m"."strs" || "m"."strs" FROM "mix" AS "m"
-- ["x","y",[1,2]]

-- # operators: array addIfAbsent
SELECT CASE WHEN array_position("m"."strs", $1) IS NULL THEN array_append("m"."strs", $2) ELSE "m"."strs" END, CASE WHEN array_position("m"."nums", "m"."i4") IS NULL THEN array_append("m"."nums", "m"."i4") ELSE "m"."nums" END FROM "mix" AS "m"
-- ["x","x"]

-- # operators: array at
SELECT "m"."strs"[$1], (array_append("m"."strs", $2))["m"."i4"] FROM "mix" AS "m"
-- [1,"x"]

-- # operators: jsonb get
SELECT "m"."jsonb" -> 'list' -> 0, "m"."jsonb" -> 'list' -> -1, "m"."jsonb" -> 'list' -> "m"."i4", "m"."jsonb" ->> 'a' FROM "mix" AS "m"

-- # operators: jsonb paths
SELECT "m"."jsonb" #> '{"list","0"}', "m"."jsonb" #>> '{"list","1","n"}' FROM "mix" AS "m"

-- # operators: json get
SELECT "m"."json" -> 'list', "m"."json" -> 'list' ->> 0, "m"."json" #> '{"list","0"}', "m"."json" #>> '{"list","1"}' FROM "mix" AS "m"

-- # operators: jsonb containment
SELECT "m"."jsonb" @> $1, "m"."jsonb" <@ $2, "m"."jsonb" @> "m"."jsonb" FROM "mix" AS "m"
-- [{"a":"x"},{"b":1}]

-- # operators: jsonb keys
SELECT "m"."jsonb" ? $1, "m"."jsonb" ?| $2, "m"."jsonb" ?& "m"."strs" FROM "mix" AS "m"
-- ["b",["a","b"]]

-- # operators: jsonpath
SELECT "m"."jsonb" @? $1, "m"."jsonb" @@ $2::jsonpath FROM "mix" AS "m"
-- ["$.b","$.b > 1"]

-- # operators: jsonb merge
SELECT "m"."jsonb" || $1 FROM "mix" AS "m"
-- [{"b":2}]

-- # operators: jsonb set
SELECT jsonb_set_lax("m"."jsonb", '{"list","0","n"}', $1), jsonb_set_lax("m"."jsonb", '{"a"}', to_jsonb("m"."str")) FROM "mix" AS "m"
-- [3]

-- # operators: jsonb delete
SELECT "m"."jsonb" - 'b', ("m"."jsonb" -> 'list') - 0, "m"."jsonb" #- '{"list","0"}' FROM "mix" AS "m"

-- # operators: range containment
SELECT "m"."range" @> $1::int4, "m"."ranges" @> "m"."i2"::int4, "m"."range" @> $2::int4range, "m"."range" <@ "m"."ranges", "m"."ranges" && $3::int4multirange FROM "mix" AS "m"
-- [15,{"lower":13,"upper":20},[{"lower":13,"upper":20}]]

-- # operators: range positions
SELECT "m"."range" << $1::int4range, "m"."range" >> "m"."range", "m"."range" -|- $2::int4range FROM "mix" AS "m"
-- [{"lower":13,"upper":20},{"lower":13,"upper":20}]

-- # operators: range arithmetic
SELECT "m"."range" + $1::int4range, "m"."range" * "m"."range", "m"."ranges" - $2::int4multirange FROM "mix" AS "m"
-- [{"lower":13,"upper":20},[{"lower":13,"upper":20}]]

-- # operators: tsvector
SELECT "m"."vector" @@ $1::tsquery, "m"."vector" || "m"."vector" @@ to_tsquery('simple', "m"."str") FROM "mix" AS "m"
-- ["owl"]

-- # functions: conditionals
SELECT coalesce("m"."maybe", "m"."code", $1), nullif("m"."i4", $2), greatest("m"."i4", "m"."i2", $3), least("m"."date", $4) FROM "mix" AS "m"
-- ["?",0,1,"2020-01-01"]

-- # functions: rounding
SELECT round("m"."dec"), round("m"."dec", $1::int4), round("m"."f8"::numeric, $2::int4), round("m"."i4", $3::int4), floor("m"."f8"), floor("m"."i4"), ceil("m"."dec") FROM "mix" AS "m"
-- [2,1,1]

-- # functions: numbers
SELECT abs("m"."i4"), sqrt("m"."dec"::float8), power("m"."i4"::float8, $1::float8), random() FROM "mix" AS "m"
-- [2]

-- # functions: letter case
SELECT upper("m"."str"), lower($1), initcap("m"."code") FROM "mix" AS "m"
-- ["ABC"]

-- # functions: parts of text
SELECT substr("m"."str", $1::int4), substr("m"."str", $2::int4, "m"."i2"::int4), left("m"."str", $3::int4), right("m"."str", $4::int4), split_part("m"."str", $5, $6::int4) FROM "mix" AS "m"
-- [2,2,1,1,",",2]

-- # functions: measures of text
SELECT length("m"."str"), strpos("m"."str", $1), md5("m"."str") FROM "mix" AS "m"
-- ["x"]

-- # functions: trim and pad
SELECT btrim("m"."str"), ltrim("m"."str", $1), rtrim("m"."str"), lpad("m"."str", $2::int4, $3), rpad("m"."str", $4::int4) FROM "mix" AS "m"
-- ["0",5,"0",5]

-- # functions: replace
SELECT replace("m"."str", $1, $2), regexp_replace("m"."str", $3, $4), regexp_replace("m"."str", $5, $6, $7) FROM "mix" AS "m"
-- ["a","b","a+","","a","b","gi"]

-- # functions: concat
SELECT concat("m"."str", $1::text, "m"."i4"), concat_ws($2, "m"."str", "m"."maybe", $3::text) FROM "mix" AS "m"
-- ["#"," ","x"]

-- # functions: generators
SELECT now(), clock_timestamp(), CURRENT_DATE, gen_random_uuid() FROM "mix" AS "m"

-- # functions: dateTrunc
SELECT date_trunc('week', "m"."instant"), date_trunc('day', "m"."instant", $1), date_trunc('year', "m"."date"::timestamp), date_trunc('hour', "m"."wall") FROM "mix" AS "m"
-- ["Europe/Oslo"]

-- # functions: extract
SELECT EXTRACT(YEAR FROM "m"."date")::float8, EXTRACT(EPOCH FROM "m"."period")::float8, EXTRACT(SECOND FROM "m"."instant")::float8, EXTRACT(ISODOW FROM "m"."wall")::float8 FROM "mix" AS "m"

-- # functions: time conversions
SELECT age("m"."instant"), age("m"."instant", $1::timestamptz), to_char("m"."instant", $2), to_char("m"."dec", $3), to_timestamp($4::float8) FROM "mix" AS "m"
-- [{"Date":"2020-02-29T23:59:58.250Z"},"YYYY","9.9",1.5]

-- # functions: arrays
SELECT ARRAY["m"."str", $1::text], cardinality("m"."strs"), array_length("m"."nums", 1), array_length("m"."nums", $2::int4), array_position("m"."codes", $3), array_to_string("m"."strs", $4) FROM "mix" AS "m"
-- ["x",2,"x",","]

-- # functions: building jsonb
SELECT jsonb_build_object('n', "m"."i4", 'o''clock', "m"."time"), jsonb_build_array("m"."str", "m"."flag"), to_jsonb("m"."strs") FROM "mix" AS "m"

-- # functions: inspecting jsonb
SELECT jsonb_array_length("m"."jsonb" -> 'list'), jsonb_typeof("m"."jsonb") FROM "mix" AS "m"

-- # functions: jsonpath
SELECT jsonb_path_exists("m"."jsonb", $1::jsonpath), jsonb_path_query_first("m"."jsonb", $2::jsonpath, $3::jsonb), jsonb_path_query_array("m"."jsonb", $4::jsonpath) FROM "mix" AS "m"
-- ["$.b","$.b ? (@ > $n)",{"n":1},"$.*"]

-- # functions: number ranges
SELECT int4range("m"."i2", $1::int4, '[]'), int8range($2::int8, "m"."i8"), numrange($3::numeric, "m"."dec"), int4multirange("m"."range", "m"."range") FROM "mix" AS "m"
-- [9,null,0]

-- # functions: time ranges
SELECT daterange("m"."date", $1::date), tsrange("m"."wall", $2::timestamp), tstzrange($3::timestamptz, "m"."instant", '()') FROM "mix" AS "m"
-- [null,{"Date":"2020-02-29T23:59:58.250Z"},{"Date":"2020-02-29T23:59:58.250Z"}]

-- # functions: range bounds
SELECT lower("m"."range"), upper("m"."ranges"), isempty("m"."range"), lower_inc("m"."range"), upper_inc("m"."range"), lower_inf("m"."range"), upper_inf("m"."range") FROM "mix" AS "m"

-- # functions: text search
SELECT to_tsvector('english', "m"."str"), to_tsquery('simple', $1), plainto_tsquery('simple', "m"."str"), phraseto_tsquery('simple', $2), setweight("m"."vector", 'B') FROM "mix" AS "m"
-- ["a & b","a b"]

-- # functions: text search results
SELECT ts_rank("m"."vector", websearch_to_tsquery('simple', $1)), ts_rank_cd("m"."vector", websearch_to_tsquery('simple', $2)), ts_headline('simple', "m"."str", websearch_to_tsquery('simple', $3), $4) FROM "mix" AS "m"
-- ["owl -barn","owl -barn","owl -barn","MaxWords=40"]

-- # functions: count
SELECT count(*), count("m"."maybe"), count(DISTINCT "m"."str"), count(*) FILTER (WHERE "m"."flag" AND "m"."i4" > $1) FROM "mix" AS "m"
-- [1]

-- # functions: sum
SELECT sum("m"."i4"), sum("m"."i8"), sum("m"."dec"), sum("m"."f4"), sum("m"."period"), sum("m"."i2") + $1 FROM "mix" AS "m"
-- [1]

-- # functions: statistics
SELECT avg("m"."i4"), avg("m"."f8"), min("m"."genre"), max("m"."instant"), stddev("m"."i4"::float8), variance("m"."dec"::float8) FROM "mix" AS "m"

-- # functions: other aggregates
SELECT bool_and("m"."flag"), bool_or("m"."i4" > $1), range_agg("m"."range"), jsonb_object_agg("m"."str", "m"."i4") FROM "mix" AS "m"
-- [0]

-- # functions: ordered aggregates
SELECT string_agg("m"."str", $1 ORDER BY "m"."i4" DESC, "m"."str"), array_agg(DISTINCT "m"."i4" + $2 ORDER BY "m"."i4" + $2), jsonb_agg("m"."jsonb" ORDER BY "m"."i4") FILTER (WHERE "m"."flag") FROM "mix" AS "m"
-- [",",1]

-- # functions: within group
SELECT percentile_cont($1::float8) WITHIN GROUP (ORDER BY "m"."f8"), percentile_disc($2::float8) WITHIN GROUP (ORDER BY "m"."str" DESC) FILTER (WHERE "m"."flag"), mode() WITHIN GROUP (ORDER BY "m"."i4") FROM "mix" AS "m"
-- [0.5,0.9]

-- # functions: ranking
SELECT row_number() OVER (), rank() OVER (ORDER BY "m"."i4"), dense_rank() OVER (PARTITION BY "m"."str", "m"."flag" ORDER BY "m"."i4" DESC) FROM "mix" AS "m"

-- # functions: distribution
SELECT percent_rank() OVER (), cume_dist() OVER (), ntile($1::int4) OVER (PARTITION BY "m"."str") FROM "mix" AS "m"
-- [4]

-- # functions: neighbours
SELECT lag("m"."i4") OVER (), lead("m"."i4", $1::int4, $2::int4) OVER (), first_value("m"."str") OVER (), last_value("m"."str") OVER (), nth_value("m"."str", $3::int4) OVER () FROM "mix" AS "m"
-- [2,0,2]

-- # functions: rows frame
SELECT sum("m"."i4") FILTER (WHERE "m"."flag") OVER (ROWS BETWEEN $1 PRECEDING AND $2 FOLLOWING EXCLUDE CURRENT ROW) FROM "mix" AS "m"
-- [1,2]

-- # functions: range frame
SELECT count(*) OVER (ORDER BY "m"."instant" RANGE BETWEEN $1::interval PRECEDING AND CURRENT ROW), count(*) OVER (ORDER BY "m"."i4" RANGE BETWEEN CURRENT ROW AND $2 FOLLOWING EXCLUDE GROUP) FROM "mix" AS "m"
-- ["1 day",5]

-- # functions: groups frame
SELECT count(*) OVER (ORDER BY "m"."i4" GROUPS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE TIES) FROM "mix" AS "m"

-- # functions: declared function
SELECT reverse("m"."str"), "App"."score"($1::int4) FROM "mix" AS "m"
-- [1]

-- # functions: declared operator
SELECT ("m"."i4" + $1 # $2::int4) * $3 FROM "mix" AS "m"
-- [1,2,3]

-- # functions: declared aggregate
SELECT bit_and("m"."i4") FILTER (WHERE "m"."flag") FROM "mix" AS "m"

-- # functions: typed values
SELECT $1::int2, $2::date, $3::jsonb, $4::varchar, $5::int4[], $6::"genre" FROM "mix" AS "m"
-- [1,null,null,"abc",[[1]],"crime"]

-- # functions: system columns
SELECT "m"."ctid", "m"."xmin", "m"."xmax", "m"."tableoid" FROM "mix" AS "m"

-- # selects: whole rows
SELECT "author"."id", "author"."full_name", "author"."born_in", "author"."is_living", "author"."aliases" FROM "author"

-- # selects: quoted names
SELECT "Odd ""table"""."a ""b"".c", "Odd ""table"""."größe" FROM "Odd ""table"""

-- # selects: a view
SELECT "bestseller"."title" FROM "bestseller"

-- # selects: a table of another schema
SELECT "copy"."book_id", "copy"."number", "copy"."shelf", "copy"."place", "copy"."state", "copy"."label" FROM "stock"."copy" WHERE "copy"."state" = ANY($1)
-- [["new"]]

-- # selects: no table
SELECT now()

-- # selects: several tables
SELECT "a"."id", "a"."full_name", "a"."born_in", "a"."is_living", "a"."aliases", "b"."id", "b"."author_id", "b"."title", "b"."genre", "b"."price", "b"."added_at", "b"."facts" FROM "author" AS "a" CROSS JOIN "book" AS "b" WHERE "b"."author_id" = "a"."id"

-- # selects: count
SELECT count(*) FROM "book" WHERE "book"."genre" IS NULL

-- # selects: shaped columns
SELECT "author"."id", "author"."full_name", "author"."id" FROM "author"

-- # selects: map
SELECT "author"."id" FROM "author"

-- # selects: where
SELECT "author"."id", "author"."full_name", "author"."born_in", "author"."is_living", "author"."aliases" FROM "author" WHERE "author"."is_living" AND ("author"."id" = $1 OR "author"."id" = $2) AND "author"."born_in" > $3
-- [1,2,1900]

-- # selects: where of nothing
SELECT "author"."id" FROM "author"

-- # selects: whereOpt
SELECT "author"."id" FROM "author" WHERE "author"."full_name" = $1
-- ["Jo"]

-- # selects: distinct
SELECT DISTINCT "book"."author_id" FROM "book"

-- # selects: distinctOn
SELECT DISTINCT ON ("book"."author_id", "book"."genre") "book"."author_id" FROM "book" ORDER BY "book"."author_id"

-- # selects: orderBy
SELECT "author"."id" FROM "author" ORDER BY "author"."full_name", "author"."id" ASC, "author"."born_in" DESC NULLS LAST, "author"."born_in" ASC NULLS FIRST

-- # selects: limit and offset
SELECT "author"."id" FROM "author" LIMIT $1 OFFSET $2
-- [10,20]

-- # selects: offset alone
SELECT "author"."id" FROM "author" OFFSET $1
-- [0]

-- # selects: groupBy and having
SELECT "book"."genre", count(*) FROM "book" GROUP BY "book"."genre" HAVING sum("book"."price") > $1 ORDER BY count(*) DESC
-- [10]

-- # selects: groupBy with a parameter
SELECT "book"."price" + $1 FROM "book" GROUP BY "book"."price" + $1 ORDER BY "book"."price" + $1
-- [1]

-- # selects: rollup
SELECT "book"."genre", GROUPING("book"."genre", "book"."author_id") FROM "book" GROUP BY ROLLUP("book"."genre", "book"."author_id")

-- # selects: cube
SELECT count(*) FROM "book" GROUP BY CUBE("book"."genre", "book"."author_id")

-- # selects: grouping sets
SELECT "book"."genre" FROM "book" GROUP BY GROUPING SETS(("book"."genre", "book"."author_id"), "book"."genre", ())

-- # selects: forUpdate
SELECT "a"."id", "a"."full_name", "a"."born_in", "a"."is_living", "a"."aliases" FROM "author" AS "a" FOR UPDATE OF "a" SKIP LOCKED

-- # selects: forNoKeyUpdate
SELECT "author"."id" FROM "author" LIMIT $1 FOR NO KEY UPDATE
-- [1]

-- # selects: forShare
SELECT "author"."id" FROM "author" FOR SHARE NOWAIT

-- # selects: forKeyShare
SELECT "author"."id" FROM "author" FOR KEY SHARE

-- # selects: withSchema
SELECT "book"."id", "book"."author_id", "book"."title", "book"."genre", "book"."price", "book"."added_at", "book"."facts" FROM "tenant 1"."book" WHERE "book"."genre" = ANY($1) AND EXISTS (SELECT FROM "stock"."copy")
-- [["crime"]]

-- # selects: join
SELECT "a"."id", "a"."full_name", "a"."born_in", "a"."is_living", "a"."aliases", "b"."id", "b"."author_id", "b"."title", "b"."genre", "b"."price", "b"."added_at", "b"."facts" FROM "author" AS "a" JOIN "book" AS "b" ON "b"."author_id" = "a"."id"

-- # selects: leftJoin
SELECT "a"."id", "a"."full_name", "a"."born_in", "a"."is_living", "a"."aliases", "b"."id", "b"."author_id", "b"."title", "b"."genre", "b"."price", "b"."added_at", "b"."facts" FROM "author" AS "a" LEFT JOIN "book" AS "b" ON "b"."author_id" = "a"."id"

-- # selects: rightJoin
SELECT "a"."full_name", "b"."title" FROM "author" AS "a" RIGHT JOIN "book" AS "b" ON "b"."author_id" = "a"."id"

-- # selects: fullJoin
SELECT "a"."full_name", "b"."title" FROM "author" AS "a" FULL JOIN "book" AS "b" ON "b"."author_id" = "a"."id"

-- # selects: crossJoin
SELECT "other"."id" FROM "author" AS "a" CROSS JOIN "author" AS "other"

-- # selects: left join of a nullable row
SELECT "g"."genre", "g".* IS DISTINCT FROM NULL FROM "author" AS "a" LEFT JOIN (SELECT "book"."genre" FROM "book") AS "g" ("genre") ON "a"."is_living"

-- # selects: left join of a nullable model
SELECT "s"."title", "s".* IS DISTINCT FROM NULL FROM "author" AS "a" LEFT JOIN "bestseller" AS "s" ON "s"."title" = "a"."full_name"

-- # selects: joinLateral
SELECT "b"."title" FROM "author" AS "a" JOIN LATERAL (SELECT "book"."id", "book"."author_id", "book"."title", "book"."genre", "book"."price", "book"."added_at", "book"."facts" FROM "book" WHERE "book"."author_id" = "a"."id" LIMIT $1) AS "b" ("id", "authorId", "title", "genre", "price", "addedAt", "facts") ON "b"."price" > $2
-- [2,1]

-- # selects: leftJoinLateral
SELECT "b"."title" FROM "author" AS "a" LEFT JOIN LATERAL (SELECT "book"."id", "book"."author_id", "book"."title", "book"."genre", "book"."price", "book"."added_at", "book"."facts" FROM "book" WHERE "book"."author_id" = "a"."id" LIMIT $1) AS "b" ("id", "authorId", "title", "genre", "price", "addedAt", "facts") ON TRUE
-- [1]

-- # selects: crossJoinLateral
SELECT "alias"."value" FROM "author" AS "a" CROSS JOIN LATERAL unnest("a"."aliases") AS "alias" ("value")

-- # selects: from a subquery
SELECT "subquery"."id" FROM (SELECT "author"."id" FROM "author" LIMIT $1) AS "subquery" ("id") WHERE "subquery"."id" > $2
-- [5,1]

-- # selects: from a subquery of one value
SELECT "subquery"."column1" FROM (SELECT "author"."full_name" FROM "author") AS "subquery" ("column1")

-- # selects: from a subquery of nested shapes
SELECT "subquery"."id", "subquery"."column2", "subquery"."column3" FROM (SELECT "author"."id", "author"."id", "author"."full_name" FROM "author") AS "subquery" ("id", "column2", "column3")

-- # selects: scalar subquery
SELECT (SELECT max("book"."price") FROM "book" WHERE "book"."author_id" = "author"."id") FROM "author"

-- # selects: scalar count
SELECT "author"."id" FROM "author" WHERE (SELECT count(*) FROM "book" WHERE "book"."author_id" = "author"."id") > $1
-- [2]

-- # selects: subquery of the same table
SELECT "author"."id" FROM "author" WHERE EXISTS (SELECT FROM "author" AS "author_2" WHERE "author_2"."born_in" = "author"."born_in")

-- # selects: values
SELECT "values"."id", "values"."at" FROM (SELECT "row"."id", "row"."at" FROM unnest($1::int4[], $2::timestamptz[]) AS "row" ("id", "at")) AS "values" ("id", "at")
-- [[1,2],[{"Date":"2020-02-29T23:59:58.250Z"},null]]

-- # selects: values with arrays
SELECT "v"."list" FROM (SELECT "row"."list"::text[] FROM unnest($1::text[]) AS "row" ("list")) AS "v" ("list")
-- [[["x"]]]

-- # selects: series of numbers
SELECT "generate_series"."value" FROM generate_series($1::int4, $2::int4, $3::int4) AS "generate_series" ("value")
-- [1,9,2]

-- # selects: series of times
SELECT "d"."value", "d"."ordinality" FROM generate_series($1::timestamptz, now(), $2::interval) WITH ORDINALITY AS "d" ("value", "ordinality")
-- [{"Date":"2020-02-29T23:59:58.250Z"},"1 day"]

-- # selects: unnest of several
SELECT "u"."s", "u"."n", "u"."ordinality" FROM "mix" AS "m" CROSS JOIN LATERAL unnest("m"."strs", "m"."nums") WITH ORDINALITY AS "u" ("s", "n", "ordinality")

-- # selects: jsonb elements
SELECT "e"."value", "t"."value" FROM "mix" AS "m" CROSS JOIN LATERAL jsonb_array_elements("m"."jsonb" -> 'list') AS "e" ("value") CROSS JOIN LATERAL jsonb_array_elements_text("m"."jsonb" -> 'list') AS "t" ("value")

-- # selects: jsonb pairs
SELECT "e"."key", "e"."value", "t"."key", "t"."value" FROM "mix" AS "m" CROSS JOIN LATERAL jsonb_each("m"."jsonb") AS "e" ("key", "value") CROSS JOIN LATERAL jsonb_each_text("m"."jsonb") AS "t" ("key", "value")

-- # selects: jsonb path query
SELECT "q"."value" FROM "mix" AS "m" CROSS JOIN LATERAL jsonb_path_query("m"."jsonb", $1::jsonpath) AS "q" ("value")
-- ["$.*"]

-- # selects: with
WITH "ids" ("id") AS (SELECT "author"."id" FROM "author") SELECT "ids"."id" FROM "ids"

-- # selects: with materialized
WITH "kept" ("id") AS MATERIALIZED (SELECT "author"."id" FROM "author"), "inlined" ("id") AS NOT MATERIALIZED (SELECT "author"."id" FROM "author") SELECT "x"."id", "y"."id" FROM "kept" AS "x" CROSS JOIN "inlined" AS "y"

-- # selects: with of a with
WITH "first" ("id") AS (SELECT "author"."id" FROM "author"), "second" ("id") AS (SELECT "first"."id" FROM "first" LIMIT $1) SELECT "second"."id" FROM "second"
-- [1]

-- # selects: with in a subquery
WITH "w" ("id") AS (SELECT "book"."author_id" FROM "book") SELECT "author"."id" FROM "author" WHERE "author"."id" IN (SELECT "w"."id" FROM "w")

-- # selects: with that nothing reads
WITH "gone" AS (DELETE FROM "book") SELECT "author"."id" FROM "author"

-- # selects: recursive
WITH RECURSIVE "up" ("n") AS (SELECT $1::int4 UNION ALL SELECT "up"."n" + $2 FROM "up" WHERE "up"."n" < $3) SELECT "up"."n" FROM "up"
-- [1,1,5]

-- # selects: recursive distinct
WITH RECURSIVE "up" ("n") AS (SELECT $1::int4 UNION SELECT "up"."n" + $2 FROM "up" WHERE "up"."n" < $3) SELECT "up"."n" FROM "up"
-- [1,1,5]

-- # selects: union
(SELECT "author"."id" FROM "author" UNION SELECT "book"."author_id" FROM "book") UNION ALL SELECT "author"."id" FROM "author"

-- # selects: intersect
(SELECT "author"."id" FROM "author" INTERSECT SELECT "book"."author_id" FROM "book") INTERSECT ALL SELECT "author"."id" FROM "author"

-- # selects: except
(SELECT "author"."id" FROM "author" EXCEPT SELECT "book"."author_id" FROM "book") EXCEPT ALL SELECT "author"."id" FROM "author"

-- # selects: mixed set operations
(SELECT "author"."id" FROM "author" UNION SELECT "book"."author_id" FROM "book") INTERSECT (SELECT "author"."id" FROM "author" EXCEPT SELECT "book"."author_id" FROM "book")

-- # selects: clauses around a set operation
(SELECT "author"."id" FROM "author" ORDER BY "author"."full_name" LIMIT $1) UNION ALL SELECT "book"."author_id" FROM "book" ORDER BY 1 DESC LIMIT $2
-- [1,2]

-- # selects: filter of a set operation
SELECT "subquery"."id" FROM (SELECT "author"."id" FROM "author" UNION SELECT "book"."author_id" FROM "book") AS "subquery" ("id") WHERE "subquery"."id" > $1
-- [1]

-- # selects: nested
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."id"::text, "subquery"."authorId"::text, "subquery"."title"::text, "subquery"."genre"::text, "subquery"."price"::text, "subquery"."addedAt"::text, "subquery"."facts"::text])), '[]') FROM (SELECT "book"."id", "book"."author_id", "book"."title", "book"."genre", "book"."price", "book"."added_at", "book"."facts" FROM "book" WHERE "book"."author_id" = "author"."id") AS "subquery" ("id", "authorId", "title", "genre", "price", "addedAt", "facts")) FROM "author"

-- # selects: nested in order
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text])), '[]') FROM (SELECT "book"."title" FROM "book" WHERE "book"."author_id" = "author"."id" ORDER BY "book"."price" DESC LIMIT $1) AS "subquery" ("column1")) FROM "author"
-- [3]

-- # selects: nestedOne
SELECT (SELECT to_json(ARRAY["subquery"."id"::text, "subquery"."authorId"::text, "subquery"."title"::text, "subquery"."genre"::text, "subquery"."price"::text, "subquery"."addedAt"::text, "subquery"."facts"::text]) FROM (SELECT "book"."id", "book"."author_id", "book"."title", "book"."genre", "book"."price", "book"."added_at", "book"."facts" FROM "book" WHERE "book"."author_id" = "author"."id" ORDER BY "book"."added_at") AS "subquery" ("id", "authorId", "title", "genre", "price", "addedAt", "facts") LIMIT 1) FROM "author"

-- # selects: nested twice
SELECT (SELECT coalesce(json_agg(json_build_array("subquery"."id"::text, "subquery"."copies")), '[]') FROM (SELECT "book"."id", (SELECT coalesce(json_agg(json_build_array("subquery_2"."bookId"::text, "subquery_2"."number"::text, "subquery_2"."shelf", "subquery_2"."place"::text, "subquery_2"."state"::text, "subquery_2"."label"::text)), '[]') FROM (SELECT "copy"."book_id", "copy"."number", "copy"."shelf", "copy"."place", "copy"."state", "copy"."label" FROM "stock"."copy" WHERE "copy"."book_id" = "book"."id") AS "subquery_2" ("bookId", "number", "shelf", "place", "state", "label")) FROM "book" WHERE "book"."author_id" = "author"."id") AS "subquery" ("id", "copies")) FROM "author"

-- # selects: nested groups
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text])), '[]') FROM (SELECT "book"."genre", count(*) FROM "book" WHERE "book"."author_id" = "author"."id" GROUP BY "book"."genre") AS "subquery" ("column1", "column2")) FROM "author"

-- # selects: nested of each type
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."i2"::text, "subquery"."i4"::text, "subquery"."i8"::text, "subquery"."dec"::text, "subquery"."f4"::text, "subquery"."f8"::text, "subquery"."flag"::text, "subquery"."str"::text, "subquery"."code"::text, "subquery"."maybe"::text, "subquery"."genre"::text, "subquery"."uid"::text, "subquery"."bytes"::text, "subquery"."instant"::text, "subquery"."wall"::text, "subquery"."date"::text, "subquery"."time"::text, "subquery"."period"::text, "subquery"."strs"::text, "subquery"."codes"::text, "subquery"."nums"::text, "subquery"."jsonb"::text, "subquery"."json"::text, "subquery"."range"::text, "subquery"."ranges"::text, "subquery"."vector"::text])), '[]') FROM (SELECT "mix"."i2", "mix"."i4", "mix"."i8", "mix"."dec", "mix"."f4", "mix"."f8", "mix"."flag", "mix"."str", "mix"."code", "mix"."maybe", "mix"."genre", "mix"."uid", "mix"."bytes", "mix"."instant", "mix"."wall", "mix"."date", "mix"."time", "mix"."period", "mix"."strs", "mix"."codes", "mix"."nums", "mix"."jsonb", "mix"."json", "mix"."range", "mix"."ranges", "mix"."vector" FROM "mix") AS "subquery" ("i2", "i4", "i8", "dec", "f4", "f8", "flag", "str", "code", "maybe", "genre", "uid", "bytes", "instant", "wall", "date", "time", "period", "strs", "codes", "nums", "jsonb", "json", "range", "ranges", "vector"))

-- # selects: json
SELECT (SELECT coalesce(json_agg(json_build_object('id', "subquery"."id"::text, 'authorId', "subquery"."authorId", 'title', "subquery"."title", 'genre', "subquery"."genre", 'price', "subquery"."price"::text, 'addedAt', "subquery"."addedAt", 'facts', "subquery"."facts")), '[]') FROM (SELECT "book"."id", "book"."author_id", "book"."title", "book"."genre", "book"."price", "book"."added_at", "book"."facts" FROM "book" ORDER BY "book"."id") AS "subquery" ("id", "authorId", "title", "genre", "price", "addedAt", "facts"))

-- # selects: json of each type
SELECT (SELECT coalesce(json_agg(json_build_object('i2', "subquery"."i2", 'i4', "subquery"."i4", 'i8', "subquery"."i8"::text, 'dec', "subquery"."dec"::text, 'f4', "subquery"."f4", 'f8', "subquery"."f8", 'flag', "subquery"."flag", 'str', "subquery"."str", 'code', "subquery"."code", 'maybe', "subquery"."maybe", 'genre', "subquery"."genre", 'uid', "subquery"."uid", 'bytes', "subquery"."bytes", 'instant', "subquery"."instant", 'wall', "subquery"."wall", 'date', "subquery"."date", 'time', "subquery"."time", 'period', "subquery"."period", 'strs', "subquery"."strs", 'codes', "subquery"."codes", 'nums', "subquery"."nums", 'jsonb', "subquery"."jsonb", 'json', "subquery"."json", 'range', "subquery"."range", 'ranges', "subquery"."ranges", 'vector', "subquery"."vector")), '[]') FROM (SELECT "mix"."i2", "mix"."i4", "mix"."i8", "mix"."dec", "mix"."f4", "mix"."f8", "mix"."flag", "mix"."str", "mix"."code", "mix"."maybe", "mix"."genre", "mix"."uid", "mix"."bytes", "mix"."instant", "mix"."wall", "mix"."date", "mix"."time", "mix"."period", "mix"."strs", "mix"."codes", "mix"."nums", "mix"."jsonb", "mix"."json", "mix"."range", "mix"."ranges", "mix"."vector" FROM "mix") AS "subquery" ("i2", "i4", "i8", "dec", "f4", "f8", "flag", "str", "code", "maybe", "genre", "uid", "bytes", "instant", "wall", "date", "time", "period", "strs", "codes", "nums", "jsonb", "json", "range", "ranges", "vector"))

-- # selects: json of nested rows
SELECT (SELECT coalesce(json_agg(json_build_object('name', "subquery"."name", 'books', "subquery"."books")), '[]') FROM (SELECT "author"."full_name", (SELECT coalesce(json_agg(json_build_array("subquery_2"."column1"::text, "subquery_2"."column2")), '[]') FROM (SELECT "book"."id", "book"."title" FROM "book" WHERE "book"."author_id" = "author"."id") AS "subquery_2" ("column1", "column2")) FROM "author") AS "subquery" ("name", "books"))

-- # selects: jsonOne
SELECT (SELECT json_build_object('id', "subquery"."id") FROM (SELECT "author"."id" FROM "author") AS "subquery" ("id") LIMIT 1)

-- # selects: page
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."id"::text])), '[]') FROM (SELECT "author"."id" FROM "author" WHERE "author"."is_living" ORDER BY "author"."full_name" LIMIT $1 OFFSET $2) AS "subquery" ("id")), (SELECT count(*) FROM (SELECT "author"."id" FROM "author" WHERE "author"."is_living") AS "subquery" ("id"))
-- [10,30]

-- # selects: page of distinct rows
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."id"::text])), '[]') FROM (SELECT DISTINCT "book"."author_id" FROM "book" ORDER BY "book"."author_id" LIMIT $1 OFFSET $2) AS "subquery" ("id")), (SELECT count(*) FROM (SELECT DISTINCT "book"."author_id" FROM "book") AS "subquery" ("id"))
-- [10,0]

-- # keysets: first page
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text, "subquery"."column3"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2", "subquery_2"."column3" FROM (SELECT "author"."full_name", "author"."full_name", "author"."id" FROM "author") AS "subquery_2" ("column1", "column2", "column3") ORDER BY "subquery_2"."column2", "subquery_2"."column3" LIMIT $1) AS "subquery" ("column1", "column2", "column3"))
-- [6]

-- # keysets: by the primary key
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2" FROM (SELECT "author"."full_name", "author"."id" FROM "author") AS "subquery_2" ("column1", "column2") ORDER BY "subquery_2"."column2" LIMIT $1) AS "subquery" ("column1", "column2"))
-- [6]

-- # keysets: later page
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text, "subquery"."column3"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2", "subquery_2"."column3" FROM (SELECT "author"."full_name", "author"."full_name", "author"."id" FROM "author") AS "subquery_2" ("column1", "column2", "column3") WHERE ("subquery_2"."column2", "subquery_2"."column3") > ($1, $2) ORDER BY "subquery_2"."column2", "subquery_2"."column3" LIMIT $3) AS "subquery" ("column1", "column2", "column3"))
-- ["Al","1",6]

-- # keysets: mixed directions
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text, "subquery"."column3"::text, "subquery"."column4"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2", "subquery_2"."column3", "subquery_2"."column4" FROM (SELECT "author"."full_name", "author"."born_in", "author"."full_name", "author"."id" FROM "author") AS "subquery_2" ("column1", "column2", "column3", "column4") WHERE ("subquery_2"."column2" <= $1 OR "subquery_2"."column2" IS NULL) AND ("subquery_2"."column2" < $2 OR "subquery_2"."column2" IS NULL OR ("subquery_2"."column2" = $3 AND ("subquery_2"."column3" > $4 OR ("subquery_2"."column3" = $5 AND "subquery_2"."column4" > $6)))) ORDER BY "subquery_2"."column2" DESC NULLS LAST, "subquery_2"."column3", "subquery_2"."column4" LIMIT $7) AS "subquery" ("column1", "column2", "column3", "column4"))
-- ["1960","1960","1960","Al","Al","1",6]

-- # keysets: after a null
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text, "subquery"."column3"::text, "subquery"."column4"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2", "subquery_2"."column3", "subquery_2"."column4" FROM (SELECT "author"."full_name", "author"."born_in", "author"."full_name", "author"."id" FROM "author") AS "subquery_2" ("column1", "column2", "column3", "column4") WHERE FALSE OR ("subquery_2"."column2" IS NULL AND ("subquery_2"."column3" > $1 OR ("subquery_2"."column3" = $2 AND "subquery_2"."column4" > $3))) ORDER BY "subquery_2"."column2" DESC NULLS LAST, "subquery_2"."column3", "subquery_2"."column4" LIMIT $4) AS "subquery" ("column1", "column2", "column3", "column4"))
-- ["Jo","Jo","2",6]

-- # keysets: groups
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text, "subquery"."column3"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2", "subquery_2"."column3" FROM (SELECT "book"."author_id", count(*), "book"."author_id" FROM "book" GROUP BY "book"."author_id") AS "subquery_2" ("column1", "column2", "column3") WHERE "subquery_2"."column2" <= $1 AND ("subquery_2"."column2" < $2 OR ("subquery_2"."column2" = $3 AND "subquery_2"."column3" > $4)) ORDER BY "subquery_2"."column2" DESC, "subquery_2"."column3" LIMIT $5) AS "subquery" ("column1", "column2", "column3"))
-- ["1","1","1","1",6]

-- # keysets: distinct on
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2" FROM (SELECT DISTINCT ON ("author"."full_name") "author"."full_name", "author"."full_name" FROM "author" ORDER BY "author"."full_name") AS "subquery_2" ("column1", "column2") ORDER BY "subquery_2"."column2" LIMIT $1) AS "subquery" ("column1", "column2"))
-- [6]

-- # writes: insert
INSERT INTO "book" ("author_id", "title", "genre", "price", "added_at", "facts") VALUES ($1, $2, $3, $4, $5, $6)
-- [1,"Owls","crime",5,{"Date":"2020-02-29T23:59:58.250Z"},{"pages":9}]

-- # writes: insert returning
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2) RETURNING "author"."id", "author"."full_name", "author"."born_in", "author"."is_living", "author"."aliases"
-- ["Jo",1960]

-- # writes: insert with keys in another order
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2)
-- ["Jo",null]

-- # writes: insert of expressions
INSERT INTO "author" ("full_name", "is_living") VALUES (upper($1), DEFAULT)
-- ["jo"]

-- # writes: insert of a list
INSERT INTO "book" ("author_id", "title", "genre", "price", "added_at", "facts") SELECT "row"."author_id", "row"."title", "row"."genre", "row"."price", "row"."added_at", "row"."facts" FROM unnest($1::int4[], $2::varchar[], $3::"genre"[], $4::numeric[], $5::timestamptz[], $6::jsonb[]) AS "row" ("author_id", "title", "genre", "price", "added_at", "facts") RETURNING "book"."id"
-- [[1,1],["Owls","Owls"],["crime",null],[5,5],[{"Date":"2020-02-29T23:59:58.250Z"},{"Date":"2020-02-29T23:59:58.250Z"}],[{"pages":9},null]]

-- # writes: insert of a list with arrays
INSERT INTO "author" ("full_name", "born_in", "aliases") SELECT "row"."full_name", "row"."born_in", "row"."aliases"::text[] FROM unnest($1::text[], $2::int2[], $3::text[]) AS "row" ("full_name", "born_in", "aliases")
-- [["Jo"],[1960],[["J"]]]

-- # writes: insert of an uneven list
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2), ($3, DEFAULT)
-- ["Jo",1960,"Al"]

-- # writes: insert of a list with expressions
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2), (upper($3), $4)
-- ["Jo",1960,"al",1960]

-- # writes: insert of no rows
INSERT INTO "author" SELECT WHERE FALSE

-- # writes: insert from a select
INSERT INTO "book" ("title", "author_id") SELECT "author"."full_name", "author"."id" FROM "author"

-- # writes: insert where not exists
INSERT INTO "author" ("full_name", "born_in") SELECT $1, $2 WHERE NOT EXISTS (SELECT FROM "author" WHERE "author"."full_name" = $3 AND "author"."born_in" = $4)
-- ["Jo",1960,"Jo",1960]

-- # writes: insert in another schema
INSERT INTO "tenant"."book" ("author_id", "title", "genre", "price", "added_at", "facts") SELECT "row"."author_id", "row"."title", "row"."genre", "row"."price", "row"."added_at", "row"."facts" FROM unnest($1::int4[], $2::varchar[], $3::"tenant"."genre"[], $4::numeric[], $5::timestamptz[], $6::jsonb[]) AS "row" ("author_id", "title", "genre", "price", "added_at", "facts")
-- [[1],["Owls"],["crime"],[5],[{"Date":"2020-02-29T23:59:58.250Z"}],[{"pages":9}]]

-- # writes: conflict of any kind
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2) ON CONFLICT DO NOTHING
-- ["Jo",1960]

-- # writes: conflict on a constraint
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2) ON CONFLICT ON CONSTRAINT "author_pkey" DO UPDATE SET "born_in" = $3
-- ["Jo",1960,1]

-- # writes: conflict on a partial index
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2) ON CONFLICT ("full_name") WHERE "is_living" AND "full_name" <> 'O''Hara' DO NOTHING
-- ["Jo",1960]

-- # writes: upsert of a list
INSERT INTO "author" ("full_name", "born_in") SELECT "row"."full_name", "row"."born_in" FROM unnest($1::text[], $2::int2[]) AS "row" ("full_name", "born_in") ON CONFLICT ("full_name") DO UPDATE SET "born_in" = "excluded"."born_in", "is_living" = "excluded"."is_living" RETURNING "author"."id"
-- [["Jo"],[1960]]

-- # writes: upsert with a condition
INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2) ON CONFLICT ("full_name") DO UPDATE SET "born_in" = least("author"."born_in", "excluded"."born_in") WHERE "author"."born_in" IS DISTINCT FROM "excluded"."born_in"
-- ["Jo",1960]

-- # writes: update
UPDATE "author" SET "full_name" = $1, "born_in" = $2, "is_living" = DEFAULT WHERE "author"."id" = $3
-- ["Al",null,1]

-- # writes: update of all rows
UPDATE "book" SET "price" = "book"."price" * $1 RETURNING "book"."id", "book"."author_id", "book"."title", "book"."genre", "book"."price", "book"."added_at", "book"."facts"
-- [2]

-- # writes: update with optional filters
UPDATE "stock"."copy" SET "state" = $1 WHERE "copy"."number" = $2
-- ["worn",1]

-- # writes: update from
UPDATE "author" AS "a" SET "born_in" = "y"."year" FROM (SELECT "row"."id", "row"."year" FROM unnest($1::int4[], $2::int2[]) AS "row" ("id", "year")) AS "y" ("id", "year") WHERE "a"."id" = "y"."id" RETURNING "a"."full_name", "y"."year"
-- [[1],[1950]]

-- # writes: delete
DELETE FROM "book" WHERE "book"."added_at" < $1 RETURNING "book"."title"
-- [{"Date":"2020-02-29T23:59:58.250Z"}]

-- # writes: delete of all rows
DELETE FROM "tenant"."book"

-- # writes: delete with optional filters
DELETE FROM "book" WHERE "book"."id" = $1
-- [{"bigint":"1"}]

-- # writes: delete using
DELETE FROM "book" AS "b" USING "author" AS "a" WHERE "a"."id" = "b"."author_id" AND "a"."is_living"

-- # writes: merge
MERGE INTO "author" AS "a" USING (SELECT "row"."id", "row"."year" FROM unnest($1::int4[], $2::int2[]) AS "row" ("id", "year")) AS "y" ("id", "year") ON "a"."id" = "y"."id" WHEN MATCHED AND "y"."year" < $3 THEN DELETE WHEN MATCHED THEN UPDATE SET "born_in" = "y"."year" WHEN NOT MATCHED THEN INSERT ("full_name", "born_in") VALUES ($4, "y"."year")
-- [[1],[1950],0,"?"]

-- # writes: merge that does nothing
MERGE INTO "author" AS "a" USING (SELECT "row"."id", "row"."year" FROM unnest($1::int4[], $2::int2[]) AS "row" ("id", "year")) AS "y" ("id", "year") ON "a"."id" = "y"."id" WHEN MATCHED THEN DO NOTHING WHEN NOT MATCHED AND "y"."id" > $3 THEN DO NOTHING
-- [[1],[1950],9]

-- # writes: merge by source
MERGE INTO "author" AS "a" USING (SELECT "row"."id", "row"."year" FROM unnest($1::int4[], $2::int2[]) AS "row" ("id", "year")) AS "y" ("id", "year") ON "a"."id" = "y"."id" WHEN NOT MATCHED BY SOURCE AND "a"."is_living" THEN UPDATE SET "is_living" = $3 RETURNING "a"."id"
-- [[1],[1950],false]

-- # writes: write as a source
WITH "added" ("id", "name", "bornIn", "isLiving", "aliases") AS (INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2) RETURNING "author"."id", "author"."full_name", "author"."born_in", "author"."is_living", "author"."aliases") SELECT "added"."id" FROM "added"
-- ["Jo",1960]

-- # writes: write with a write
WITH "added" AS (INSERT INTO "author" ("full_name", "born_in") VALUES ($1, $2)) DELETE FROM "book"
-- ["Jo",1960]

-- # cached: without arguments
SELECT "author"."id" FROM "author" WHERE "author"."full_name" LIKE '%' || $1 || '%' AND "author"."id" = ANY($2) LIMIT $3 OFFSET $4
-- [":name",":ids",":limit",":limit"]

-- # cached: with all arguments
SELECT "author"."id" FROM "author" WHERE "author"."full_name" LIKE '%' || $1 || '%' AND "author"."id" = ANY($2) LIMIT $3 OFFSET $4
-- ["5%",[1,2],3,3]

-- # cached: without an optional argument
SELECT "author"."id" FROM "author" WHERE "author"."id" = ANY($1) LIMIT $2 OFFSET $3
-- [[],3,3]

-- # cached: update
UPDATE "author" SET "born_in" = $1 WHERE "author"."id" = $2
-- [null,1]

-- # cached: insert
INSERT INTO "author" ("full_name") VALUES ($1) ON CONFLICT ("full_name") DO UPDATE SET "full_name" = $2 RETURNING "author"."id"
-- [":name",":name"]

-- # cached: delete
DELETE FROM "book" WHERE "book"."added_at" < $1
-- [{"Date":"2020-02-29T23:59:58.250Z"}]

-- # cached: nested
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text])), '[]') FROM (SELECT "book"."id" FROM "book" WHERE "book"."author_id" = "author"."id" LIMIT $1) AS "subquery" ("column1")) FROM "author"
-- [":n"]

-- # cached: page
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."id"::text, "subquery"."name"::text, "subquery"."bornIn"::text, "subquery"."isLiving"::text, "subquery"."aliases"::text])), '[]') FROM (SELECT "author"."id", "author"."full_name", "author"."born_in", "author"."is_living", "author"."aliases" FROM "author" ORDER BY "author"."id" LIMIT $1 OFFSET $2) AS "subquery" ("id", "name", "bornIn", "isLiving", "aliases")), (SELECT count(*) FROM (SELECT "author"."id", "author"."full_name", "author"."born_in", "author"."is_living", "author"."aliases" FROM "author") AS "subquery" ("id", "name", "bornIn", "isLiving", "aliases"))
-- [":limit",":offset"]

-- # cached: raw
select $1::int4 + $2
-- [":n",1]

-- # cached: operands
SELECT $1::int4, "m"."i2" = $2::int4, "m"."i8" + $3::int4, "m"."str" LIKE $4 || '%', "m"."maybe" IS DISTINCT FROM $5, "m"."codes" @> ARRAY[$6]::varchar[], "m"."codes" && $7, "m"."instant" + $8::interval, "m"."jsonb" @> $9, "m"."range" @> $10::int4, coalesce("m"."maybe", $11), left($12, $13::int4) FROM "mix" AS "m"
-- [":n",":n",":n",":s",":s",":s",":list",":span",":doc",":n",":s",":s",":n"]

-- # raw: values
select $1, $2, $3, $4, $5, $6, $7, $8
-- ["a",1,{"bigint":"2"},true,{"Date":"2020-02-29T23:59:58.250Z"},{"bytes":[1]},null,[1,2]]

-- # raw: names
table "stock"."copy"; table "a ""b"""."c" limit 1

-- # raw: join
select $1, now() where true or false
-- [1]

-- # raw: as an expression
SELECT count(*) FROM "author" WHERE "author"."is_living" AND (("author"."id" + $1) * 2 > $2 or false)
-- [1,3]

-- # raw: around a select
explain (SELECT "author"."id" FROM "author" LIMIT $1)
-- [1]

-- # raw: as a source
SELECT "subquery"."n" FROM (select $1::int4) AS "subquery" ("n") WHERE "subquery"."n" > $2
-- [1,0]

-- # raw: in a with
WITH "one" ("n") AS (select 1) SELECT "one"."n" FROM "one"

-- # raw: of several lines
select 1 -- one
    + 2

-- # ddl: keys, defaults and enums
CREATE SCHEMA IF NOT EXISTS "stock";
CREATE TYPE "stock"."state" AS ENUM ('new', 'worn');
CREATE TYPE "genre" AS ENUM ('crime', 'children''s');
CREATE TABLE "author" (
  "id" int4 NOT NULL GENERATED BY DEFAULT AS IDENTITY,
  "full_name" text NOT NULL UNIQUE,
  "born_in" int2,
  "is_living" bool NOT NULL DEFAULT 't',
  "aliases" text[] NOT NULL DEFAULT '{}',
  PRIMARY KEY ("id")
);
CREATE TABLE "book" (
  "id" int8 NOT NULL GENERATED ALWAYS AS IDENTITY,
  "author_id" int4 NOT NULL,
  "title" varchar(200) NOT NULL,
  "genre" "genre",
  "price" numeric(8,2) NOT NULL DEFAULT '9.90',
  "added_at" timestamptz NOT NULL DEFAULT now(),
  "facts" jsonb,
  PRIMARY KEY ("id"),
  FOREIGN KEY ("author_id") REFERENCES "author" ("id") ON DELETE CASCADE
);
CREATE TABLE "stock"."copy" (
  "book_id" int8 NOT NULL,
  "number" int4 NOT NULL,
  "shelf" bpchar(3) NOT NULL DEFAULT 'a''b',
  "place" int4 NOT NULL,
  "state" "stock"."state" NOT NULL DEFAULT 'new',
  "label" text NOT NULL GENERATED ALWAYS AS (shelf || number::text) STORED,
  PRIMARY KEY ("number", "book_id"),
  UNIQUE ("shelf", "place"),
  FOREIGN KEY ("book_id") REFERENCES "book" ("id") ON UPDATE RESTRICT
);

-- # ddl: quoted names
CREATE TABLE "Odd ""table""" (
  "a ""b"".c" text NOT NULL,
  "größe" int4 NOT NULL
);

-- # ddl: common types
CREATE TYPE "genre" AS ENUM ('crime', 'children''s');
CREATE TABLE "mix" (
  "i2" int2 NOT NULL,
  "i4" int4 NOT NULL,
  "i8" int8 NOT NULL,
  "dec" numeric NOT NULL,
  "f4" float4 NOT NULL,
  "f8" float8 NOT NULL,
  "flag" bool NOT NULL,
  "str" text NOT NULL,
  "code" varchar(8) NOT NULL,
  "maybe" text,
  "genre" "genre" NOT NULL,
  "uid" uuid NOT NULL,
  "bytes" bytea NOT NULL,
  "instant" timestamptz NOT NULL,
  "wall" timestamp NOT NULL,
  "date" date NOT NULL,
  "time" time NOT NULL,
  "period" interval NOT NULL,
  "strs" text[] NOT NULL,
  "codes" varchar(8)[] NOT NULL,
  "nums" int4[],
  "jsonb" jsonb NOT NULL,
  "json" json NOT NULL,
  "range" int4range NOT NULL,
  "ranges" int4multirange NOT NULL,
  "vector" tsvector NOT NULL
);

-- # ddl: other types
CREATE TABLE "rest" (
  "safe" int8 NOT NULL DEFAULT '-1',
  "mail" citext NOT NULL,
  "host" inet NOT NULL,
  "network" cidr NOT NULL,
  "page" xml NOT NULL,
  "query" tsquery NOT NULL,
  "path" jsonpath NOT NULL,
  "exact_instant" timestamptz NOT NULL,
  "exact_wall" timestamp NOT NULL,
  "longs" int8range NOT NULL,
  "decimals" numrange NOT NULL,
  "dates" daterange NOT NULL,
  "walls" tsrange NOT NULL,
  "instants" tstzrange NOT NULL,
  "many_longs" int8multirange NOT NULL,
  "many_decimals" nummultirange NOT NULL,
  "many_dates" datemultirange NOT NULL,
  "many_walls" tsmultirange NOT NULL,
  "many_instants" tstzmultirange NOT NULL,
  "embedding" "ext"."vector"(3) NOT NULL,
  "mapped" text NOT NULL DEFAULT '7',
  "since" timestamptz NOT NULL DEFAULT '2020-02-29 23:59:58.250+00',
  "options" jsonb NOT NULL DEFAULT E'{"path":"a\\\\b"}'
);

-- # ddl: a circle of references
CREATE TABLE "hen" (
  "id" int4 NOT NULL,
  "egg_id" int4,
  PRIMARY KEY ("id")
);
CREATE TABLE "egg" (
  "id" int4 NOT NULL,
  "hen_id" int4 NOT NULL,
  PRIMARY KEY ("id"),
  FOREIGN KEY ("hen_id") REFERENCES "hen" ("id")
);
ALTER TABLE "hen" ADD FOREIGN KEY ("egg_id") REFERENCES "egg" ("id");

-- # formatted: comparisons of containers
SELECT
  "m"."strs" = $1,
  "m"."jsonb" = $2,
  "m"."range" = $3
FROM "mix" AS "m"
-- $1 = ["x"]
-- $2 = {"a": "", "list": []}
-- $3 = {"lower": 13, "upper": 20}

-- # formatted: between
SELECT
  "m"."i4" BETWEEN $1 AND "m"."i2",
  "m"."date" NOT BETWEEN $2 AND $3
FROM "mix" AS "m"
-- $1 = 1
-- $2 = "2020-01-01"
-- $3 = "2020-12-31"

-- # formatted: case
SELECT
  CASE WHEN "m"."flag" THEN $1::text WHEN "m"."i4" > $2 AND "m"."i4" < $3 THEN "m"."str" ELSE $4::text END,
  CASE WHEN "m"."flag" THEN $5::int4 END,
  CASE WHEN "m"."flag" THEN "m"."date" ELSE $6::date END
FROM "mix" AS "m"
-- $1 = "yes"
-- $2 = 1
-- $3 = 5
-- $4 = "no"
-- $5 = 1
-- $6 = null

-- # formatted: rows frame
SELECT
  sum("m"."i4") FILTER (WHERE "m"."flag") OVER (ROWS BETWEEN $1 PRECEDING AND $2 FOLLOWING EXCLUDE CURRENT ROW)
FROM "mix" AS "m"
-- $1 = 1
-- $2 = 2

-- # formatted: where
SELECT
  "author"."id",
  "author"."full_name",
  "author"."born_in",
  "author"."is_living",
  "author"."aliases"
FROM "author"
WHERE "author"."is_living"
  AND ("author"."id" = $1 OR "author"."id" = $2)
  AND "author"."born_in" > $3
-- $1 = 1
-- $2 = 2
-- $3 = 1900

-- # formatted: groupBy and having
SELECT
  "book"."genre",
  count(*)
FROM "book"
GROUP BY "book"."genre"
HAVING sum("book"."price") > $1
ORDER BY count(*) DESC
-- $1 = 10

-- # formatted: forUpdate
SELECT
  "a"."id",
  "a"."full_name",
  "a"."born_in",
  "a"."is_living",
  "a"."aliases"
FROM "author" AS "a"
FOR UPDATE OF "a" SKIP LOCKED

-- # formatted: joinLateral
SELECT
  "b"."title"
FROM "author" AS "a"
JOIN LATERAL (
  SELECT
    "book"."id",
    "book"."author_id",
    "book"."title",
    "book"."genre",
    "book"."price",
    "book"."added_at",
    "book"."facts"
  FROM "book"
  WHERE "book"."author_id" = "a"."id"
  LIMIT $1
) AS "b" ("id", "authorId", "title", "genre", "price", "addedAt", "facts") ON "b"."price" > $2
-- $1 = 2
-- $2 = 1

-- # formatted: recursive
WITH RECURSIVE "up" ("n") AS (
  SELECT
    $1::int4
  UNION ALL
  SELECT
    "up"."n" + $2
  FROM "up"
  WHERE "up"."n" < $3
)
SELECT
  "up"."n"
FROM "up"
-- $1 = 1
-- $2 = 1
-- $3 = 5

-- # formatted: clauses around a set operation
(
  SELECT
    "author"."id"
  FROM "author"
  ORDER BY "author"."full_name"
  LIMIT $1
)
UNION ALL
SELECT
  "book"."author_id"
FROM "book"
ORDER BY 1 DESC
LIMIT $2
-- $1 = 1
-- $2 = 2

-- # formatted: nested in order
SELECT
  (
    SELECT
      coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text])), '[]')
    FROM (
      SELECT
        "book"."title"
      FROM "book"
      WHERE "book"."author_id" = "author"."id"
      ORDER BY "book"."price" DESC
      LIMIT $1
    ) AS "subquery" ("column1")
  )
FROM "author"
-- $1 = 3

-- # formatted: insert
INSERT INTO "book" ("author_id", "title", "genre", "price", "added_at", "facts")
VALUES
  ($1, $2, $3, $4, $5, $6)
-- $1 = 1
-- $2 = "Owls"
-- $3 = "crime"
-- $4 = 5
-- $5 = 2020-02-29T23:59:58.250Z
-- $6 = {"pages": 9}

-- # formatted: upsert with a condition
INSERT INTO "author" ("full_name", "born_in")
VALUES
  ($1, $2)
ON CONFLICT ("full_name")
DO UPDATE
SET
  "born_in" = least("author"."born_in", "excluded"."born_in")
WHERE "author"."born_in" IS DISTINCT FROM "excluded"."born_in"
-- $1 = "Jo"
-- $2 = 1960

-- # formatted: update from
UPDATE "author" AS "a"
SET
  "born_in" = "y"."year"
FROM (
  SELECT
    "row"."id",
    "row"."year"
  FROM unnest($1::int4[], $2::int2[]) AS "row" ("id", "year")
) AS "y" ("id", "year")
WHERE "a"."id" = "y"."id"
RETURNING
  "a"."full_name",
  "y"."year"
-- $1 = [1]
-- $2 = [1950]

-- # formatted: delete using
DELETE FROM "book" AS "b"
USING "author" AS "a"
WHERE "a"."id" = "b"."author_id"
  AND "a"."is_living"

-- # formatted: merge
MERGE INTO "author" AS "a"
USING (
  SELECT
    "row"."id",
    "row"."year"
  FROM unnest($1::int4[], $2::int2[]) AS "row" ("id", "year")
) AS "y" ("id", "year") ON "a"."id" = "y"."id"
WHEN MATCHED
  AND "y"."year" < $3 THEN DELETE
WHEN MATCHED THEN UPDATE
SET
  "born_in" = "y"."year"
WHEN NOT MATCHED THEN INSERT ("full_name", "born_in")
VALUES
  ($4, "y"."year")
-- $1 = [1]
-- $2 = [1950]
-- $3 = 0
-- $4 = "?"

-- # formatted: without arguments
SELECT
  "author"."id"
FROM "author"
WHERE "author"."full_name" LIKE '%' || $1 || '%'
  AND "author"."id" = ANY($2)
LIMIT $3
OFFSET $4
-- $1 = :name
-- $2 = :ids
-- $3 = :limit
-- $4 = :limit

-- # formatted: with all arguments
SELECT
  "author"."id"
FROM "author"
WHERE "author"."full_name" LIKE '%' || $1 || '%'
  AND "author"."id" = ANY($2)
LIMIT $3
OFFSET $4
-- $1 = "5%"
-- $2 = [1, 2]
-- $3 = 3
-- $4 = 3

-- # formatted: values
select
  $1,
  $2,
  $3,
  $4,
  $5,
  $6,
  $7,
  $8
-- $1 = "a"
-- $2 = 1
-- $3 = 2n
-- $4 = true
-- $5 = 2020-02-29T23:59:58.250Z
-- $6 = \x01
-- $7 = null
-- $8 = [1, 2]

-- # formatted: of several lines
select
  1 -- one
  + 2

-- # formatted: quoted names
CREATE TABLE "Odd ""table""" ( "a ""b"".c" text NOT NULL, "größe" int4 NOT NULL );

-- # formatted: serializer
SELECT
    "author"."id",
    "author"."full_name",
    "author"."born_in",
    "author"."is_living",
    "author"."aliases"
  FROM "author"
  WHERE "author"."is_living"
    AND ("author"."id" = $1 OR "author"."id" = $2)
    AND "author"."born_in" > $3
  -- $1 = 1
  -- $2 = 2
  -- $3 = 1900

