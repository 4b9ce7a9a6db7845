-- filter-sort-limit
SELECT "film"."film_id", "film"."title", "film"."rental_rate" FROM "film" WHERE "film"."rating" = ANY($1) AND ("film"."length" > $2 OR "film"."title" LIKE $3) ORDER BY "film"."length" DESC NULLS LAST, "film"."film_id" LIMIT $4 OFFSET $5;
-- distinct-on
SELECT DISTINCT ON ("rental"."customer_id") "rental"."customer_id", "rental"."rental_id", "rental"."rental_date" FROM "rental" WHERE "rental"."customer_id" <= $1 ORDER BY "rental"."customer_id", "rental"."rental_date" DESC, "rental"."rental_id";
-- five-way-join
SELECT "c"."customer_id", concat_ws($1, initcap("c"."first_name"), initcap("c"."last_name")), "ci"."city", "s"."manager_staff_id" FROM "customer" AS "c" JOIN "address" AS "a" ON "a"."address_id" = "c"."address_id" JOIN "city" AS "ci" ON "ci"."city_id" = "a"."city_id" JOIN "country" AS "co" ON "co"."country_id" = "ci"."country_id" JOIN "store" AS "s" ON "s"."store_id" = "c"."store_id" WHERE "co"."country" = $2 ORDER BY "c"."customer_id";
-- anti-join
SELECT "f"."film_id", "i"."inventory_id" FROM "film" AS "f" LEFT JOIN "inventory" AS "i" ON "i"."film_id" = "f"."film_id" WHERE "i"."inventory_id" IS NULL ORDER BY "f"."film_id";
-- self-join
SELECT "a"."actor_id", "b"."actor_id" FROM "actor" AS "a" JOIN "actor" AS "b" ON "a"."last_name" = "b"."last_name" AND "a"."actor_id" < "b"."actor_id" ORDER BY "a"."actor_id", "b"."actor_id";
-- full-join
SELECT "a"."name", "c"."name" FROM (SELECT DISTINCT "actor"."first_name" FROM "actor" WHERE "actor"."first_name" LIKE $1) AS "a" ("name") FULL JOIN (SELECT DISTINCT "customer"."first_name" FROM "customer" WHERE "customer"."first_name" LIKE $2) AS "c" ("name") ON "a"."name" = "c"."name" ORDER BY "a"."name", "c"."name";
-- group-having
SELECT "payment"."customer_id", count(*), sum("payment"."amount"), round(avg("payment"."amount"), $1::int4), max("payment"."payment_date") FROM "payment" GROUP BY "payment"."customer_id" HAVING sum("payment"."amount") > $2 ORDER BY sum("payment"."amount") DESC, "payment"."customer_id";
-- group-by-expression
SELECT date_trunc('month', "payment"."payment_date"), count(DISTINCT "payment"."customer_id"), count(*) FILTER (WHERE "payment"."amount" > $1) FROM "payment" GROUP BY date_trunc('month', "payment"."payment_date") ORDER BY date_trunc('month', "payment"."payment_date");
-- rollup
SELECT "film"."rating", "film"."rental_duration", GROUPING("film"."rating", "film"."rental_duration"), count(*) FROM "film" GROUP BY ROLLUP("film"."rating", "film"."rental_duration") ORDER BY "film"."rating", "film"."rental_duration";
-- ordered-aggregates
SELECT "film"."rating", string_agg("film"."title", $1 ORDER BY "film"."title"), array_agg("film"."film_id" ORDER BY "film"."film_id" DESC), bool_and("film"."rental_rate" > $2), percentile_cont($3::float8) WITHIN GROUP (ORDER BY "film"."length") FROM "film" WHERE "film"."length" > $4 GROUP BY "film"."rating" ORDER BY "film"."rating";
-- case-buckets
SELECT CASE WHEN "film"."length" < $1 THEN $2::text WHEN "film"."length" < $3 THEN $4::text ELSE $5::text END, count(*) FROM "film" GROUP BY CASE WHEN "film"."length" < $1 THEN $2::text WHEN "film"."length" < $3 THEN $4::text ELSE $5::text END ORDER BY CASE WHEN "film"."length" < $1 THEN $2::text WHEN "film"."length" < $3 THEN $4::text ELSE $5::text END;
-- correlated-subqueries
SELECT "customer"."customer_id", (SELECT count(*) FROM "rental" WHERE "rental"."customer_id" = "customer"."customer_id") FROM "customer" WHERE EXISTS (SELECT FROM "rental" WHERE "rental"."customer_id" = "customer"."customer_id" AND "rental"."return_date" IS NULL) AND "customer"."customer_id" NOT IN (SELECT "payment"."customer_id" FROM "payment" WHERE "payment"."amount" > $1) ORDER BY "customer"."customer_id";
-- same-table-subquery
SELECT "film"."film_id" FROM "film" WHERE "film"."length" >= ALL (SELECT "film_2"."length" FROM "film" AS "film_2" WHERE "film_2"."rating" = "film"."rating") ORDER BY "film"."film_id";
-- top-per-group
SELECT "subquery"."rating", "subquery"."title", "subquery"."place" FROM (SELECT "film"."rating", "film"."title", rank() OVER (PARTITION BY "film"."rating" ORDER BY "film"."length" DESC, "film"."title") FROM "film") AS "subquery" ("rating", "title", "place") WHERE "subquery"."place" <= $1 ORDER BY "subquery"."rating", "subquery"."place";
-- window-frames
SELECT "payment"."payment_id", sum("payment"."amount") OVER (ORDER BY "payment"."payment_date", "payment"."payment_id" ROWS BETWEEN $1 PRECEDING AND CURRENT ROW), lag("payment"."amount") OVER (ORDER BY "payment"."payment_date", "payment"."payment_id"), ntile($2::int4) OVER (ORDER BY "payment"."payment_date", "payment"."payment_id") FROM "payment" WHERE "payment"."customer_id" = $3 ORDER BY "payment"."payment_id";
-- lateral-top-n
SELECT "c"."customer_id", "p"."paymentId", "p"."amount" FROM "customer" AS "c" LEFT JOIN LATERAL (SELECT "payment"."payment_id", "payment"."customer_id", "payment"."amount", "payment"."payment_date" FROM "payment" WHERE "payment"."customer_id" = "c"."customer_id" AND "payment"."amount" > $1 ORDER BY "payment"."amount" DESC, "payment"."payment_id" LIMIT $2) AS "p" ("paymentId", "customerId", "amount", "paymentDate") ON TRUE WHERE "c"."customer_id" <= $3 ORDER BY "c"."customer_id", "p"."paymentId";
-- series-fills-gaps
SELECT "d"."value", count("r"."rental_id") FROM generate_series($1::timestamptz, $2::timestamptz, $3::interval) AS "d" ("value") LEFT JOIN "rental" AS "r" ON "r"."rental_date" >= "d"."value" AND "r"."rental_date" < "d"."value" + $4::interval GROUP BY "d"."value" ORDER BY "d"."value";
-- chained-ctes
WITH "spend" ("customerId", "total") AS MATERIALIZED (SELECT "payment"."customer_id", sum("payment"."amount") FROM "payment" GROUP BY "payment"."customer_id"), "mean" ("total") AS (SELECT avg("spend"."total") FROM "spend") SELECT "s"."customerId", round("s"."total" / "m"."total", $1::int4) FROM "spend" AS "s" CROSS JOIN "mean" AS "m" WHERE "s"."total" > "m"."total" * $2 ORDER BY "s"."customerId";
-- recursive-co-stars
WITH RECURSIVE "near" ("actorId", "steps") AS (SELECT "actor"."actor_id", $1::int4 FROM "actor" WHERE "actor"."actor_id" = $2 UNION SELECT "b"."actor_id", "n"."steps" + $3 FROM "near" AS "n" JOIN "film_actor" AS "a" ON "a"."actor_id" = "n"."actorId" JOIN "film_actor" AS "b" ON "b"."film_id" = "a"."film_id" WHERE "n"."steps" < $4) SELECT "near"."actorId", min("near"."steps") FROM "near" GROUP BY "near"."actorId" ORDER BY "near"."actorId";
-- set-operations
((SELECT "actor"."first_name" FROM "actor" INTERSECT SELECT "customer"."first_name" FROM "customer") UNION ALL (SELECT "actor"."last_name" FROM "actor" ORDER BY "actor"."last_name" LIMIT $1)) EXCEPT SELECT "staff"."first_name" FROM "staff" ORDER BY 1;
-- values-join
SELECT "v"."label", count(*) FROM (SELECT "row"."label", "row"."rate" FROM unnest($1::text[], $2::numeric[]) AS "row" ("label", "rate")) AS "v" ("label", "rate") JOIN "film" AS "f" ON "f"."rental_rate" = "v"."rate" GROUP BY "v"."label" ORDER BY "v"."label";
-- arrays
SELECT "film"."film_id", "film"."special_features"[$1], cardinality("film"."special_features"), array_remove("film"."special_features", $2) FROM "film" WHERE "film"."special_features" @> $3 AND NOT ("film"."special_features" && $4) AND "film"."film_id" < $5 ORDER BY "film"."film_id";
-- unnest-ordinality
SELECT "u"."value", "u"."ordinality", count(*) FROM "film" AS "f" CROSS JOIN LATERAL unnest("f"."special_features") WITH ORDINALITY AS "u" ("value", "ordinality") GROUP BY "u"."value", "u"."ordinality" ORDER BY "u"."value", "u"."ordinality";
-- jsonb
SELECT "subquery"."column1" ->> 'title', "subquery"."column1" #>> '{"features","0"}', "subquery"."column1" - 'features', jsonb_path_query_first("subquery"."column1", $1::jsonpath) FROM (SELECT jsonb_build_object('title', "film"."title", 'rating', "film"."rating", 'features', "film"."special_features") FROM "film") AS "subquery" ("column1") WHERE "subquery"."column1" @> $2 AND "subquery"."column1" -> 'features' ?| $3 AND "subquery"."column1" ->> 'title' ~* $4 ORDER BY "subquery"."column1" ->> 'title';
-- ranges
SELECT "rental"."rental_id", tstzrange("rental"."rental_date", "rental"."return_date"), upper(tstzrange("rental"."rental_date", "rental"."return_date")) FROM "rental" WHERE "rental"."customer_id" = $1 AND tstzrange("rental"."rental_date", "rental"."return_date") && $2::tstzrange ORDER BY "rental"."rental_id";
-- full-text
SELECT "film"."film_id", ts_rank("film"."fulltext", websearch_to_tsquery('english', $1)), ts_headline('english', "film"."description", websearch_to_tsquery('english', $2)) FROM "film" WHERE "film"."fulltext" @@ websearch_to_tsquery('english', $3) ORDER BY "film"."film_id";
-- dates
SELECT "rental"."rental_id", "rental"."return_date" - "rental"."rental_date", EXTRACT(ISODOW FROM "rental"."rental_date")::float8::int4, ("rental"."rental_date" AT TIME ZONE $1)::date, to_char("rental"."rental_date", $2) FROM "rental" WHERE "rental"."customer_id" = $3 AND "rental"."rental_date" BETWEEN $4 AND $5 ORDER BY "rental"."rental_id";
-- strings
SELECT upper(substr("film"."title", $1::int4, $2::int4)) || $3 || lpad("film"."film_id"::text, $4::int4, $5), split_part("film"."title", $6, $7::int4), regexp_replace("film"."title", $8, $9, $10), coalesce(nullif("film"."length", $11), $12), greatest("film"."rental_rate", $13) FROM "film" WHERE "film"."title" SIMILAR TO $14 ORDER BY substr("film"."title", $15::int4, $16::int4), "film"."film_id";
-- keyset-page
SELECT "actor"."last_name", "actor"."actor_id" FROM "actor" WHERE ("actor"."last_name", "actor"."actor_id") > ($1, $2) ORDER BY "actor"."last_name", "actor"."actor_id" LIMIT $3;
-- job-queue-lock
SELECT "rental"."rental_id" FROM "rental" WHERE "rental"."return_date" IS NULL ORDER BY "rental"."rental_id" LIMIT $1 FOR UPDATE SKIP LOCKED;
-- write-upsert
INSERT INTO "category" ("category_id", "name") SELECT "row"."category_id", "row"."name" FROM unnest($1::int4[], $2::text[]) AS "row" ("category_id", "name") ON CONFLICT ("category_id") DO UPDATE SET "name" = "excluded"."name" WHERE "category"."name" <> "excluded"."name" RETURNING "category"."category_id", "category"."name";
-- write-insert-select
INSERT INTO "film_category" ("category_id", "film_id") SELECT $1::int4, "film"."film_id" FROM "film" WHERE "film"."film_id" <= $2 ORDER BY "film"."film_id" ON CONFLICT DO NOTHING RETURNING "film_category"."film_id";
-- write-update-from
WITH "changed" ("id", "rate", "features") AS (UPDATE "film" AS "f" SET "rental_rate" = "f"."rental_rate" + "v"."delta", "special_features" = array_append("f"."special_features", $1) FROM (SELECT "row"."id", "row"."delta" FROM unnest($2::int4[], $3::numeric[]) AS "row" ("id", "delta")) AS "v" ("id", "delta") WHERE "f"."film_id" = "v"."id" RETURNING "f"."film_id", "f"."rental_rate", "f"."special_features") SELECT "changed"."id", "changed"."rate", "changed"."features" FROM "changed" ORDER BY "changed"."id";
-- write-delete-using
WITH "gone" ("actorId") AS (DELETE FROM "film_actor" AS "fa" USING "actor" AS "a" WHERE "a"."actor_id" = "fa"."actor_id" AND "a"."last_name" = $1 RETURNING "fa"."actor_id") SELECT "gone"."actorId", count(*) FROM "gone" GROUP BY "gone"."actorId" ORDER BY "gone"."actorId";
-- write-merge
MERGE INTO "category" AS "c" USING (SELECT "row"."id", "row"."name" FROM unnest($1::int4[], $2::text[]) AS "row" ("id", "name")) AS "v" ("id", "name") ON "c"."category_id" = "v"."id" WHEN MATCHED THEN UPDATE SET "name" = "v"."name" WHEN NOT MATCHED THEN INSERT ("category_id", "name") VALUES ("v"."id", "v"."name");
-- whole
SELECT "user_profile"."id", "user_profile"."username", "user_profile"."email_address", "user_profile"."age", "user_profile"."city", "user_profile"."is_active", "user_profile"."role", "user_profile"."tags", "user_profile"."data" FROM "user_profile";
-- count
SELECT count(*) FROM "user_profile" WHERE "user_profile"."age" >= $1;
-- exists
SELECT "user_profile"."id" FROM "user_profile" WHERE EXISTS (SELECT FROM "purchase" WHERE "purchase"."user_id" = "user_profile"."id");
-- nested
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."id"::text, "subquery"."userId"::text, "subquery"."total"::text, "subquery"."placedAt"::text])), '[]') FROM (SELECT "purchase"."id", "purchase"."user_id", "purchase"."total", "purchase"."placed_at" FROM "purchase" WHERE "purchase"."user_id" = "user_profile"."id") AS "subquery" ("id", "userId", "total", "placedAt")) FROM "user_profile";
-- nestedOne
SELECT (SELECT to_json(ARRAY["subquery"."id"::text, "subquery"."userId"::text, "subquery"."total"::text, "subquery"."placedAt"::text]) FROM (SELECT "purchase"."id", "purchase"."user_id", "purchase"."total", "purchase"."placed_at" FROM "purchase" WHERE "purchase"."user_id" = "user_profile"."id") AS "subquery" ("id", "userId", "total", "placedAt") LIMIT 1) FROM "user_profile";
-- json
SELECT (SELECT coalesce(json_agg(json_build_object('id', "subquery"."id", 'userId', "subquery"."userId", 'total', "subquery"."total"::text, 'placedAt', "subquery"."placedAt")), '[]') FROM (SELECT "purchase"."id", "purchase"."user_id", "purchase"."total", "purchase"."placed_at" FROM "purchase") AS "subquery" ("id", "userId", "total", "placedAt"));
-- page
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text])), '[]') FROM (SELECT "user_profile"."id" FROM "user_profile" ORDER BY "user_profile"."id" LIMIT $1 OFFSET $2) AS "subquery" ("column1")), (SELECT count(*) FROM (SELECT "user_profile"."id" FROM "user_profile") AS "subquery" ("column1"));
-- keyset
SELECT (SELECT coalesce(to_json(array_agg(ARRAY["subquery"."column1"::text, "subquery"."column2"::text, "subquery"."column3"::text])), '[]') FROM (SELECT "subquery_2"."column1", "subquery_2"."column2", "subquery_2"."column3" FROM (SELECT "user_profile"."id", "user_profile"."age", "user_profile"."id" FROM "user_profile") AS "subquery_2" ("column1", "column2", "column3") ORDER BY "subquery_2"."column2" DESC, "subquery_2"."column3" DESC LIMIT $1) AS "subquery" ("column1", "column2", "column3"));
-- marker
SELECT "c"."city", "c".* IS DISTINCT FROM NULL FROM "user_profile" AS "u" LEFT JOIN (SELECT "user_profile"."city" FROM "user_profile") AS "c" ("city") ON "u"."is_active";
-- insert
INSERT INTO "user_profile" ("username", "email_address", "age") VALUES ($1, $2, $3) RETURNING "user_profile"."id";
-- insertMany
INSERT INTO "user_profile" ("username", "email_address", "age", "role", "tags") SELECT "row"."username", "row"."email_address", "row"."age", "row"."role", "row"."tags"::text[] FROM unnest($1::text[], $2::text[], $3::int4[], $4::"user_role"[], $5::text[]) AS "row" ("username", "email_address", "age", "role", "tags");
-- insertUneven
INSERT INTO "user_profile" ("username", "email_address", "age", "city") VALUES ($1, $2, $3, DEFAULT), ($4, $5, $6, $7);
-- insertNone
INSERT INTO "user_profile" SELECT WHERE FALSE;
-- insertAbsent
INSERT INTO "user_profile" ("username", "email_address", "age") SELECT $1, $2, $3 WHERE NOT EXISTS (SELECT FROM "user_profile" WHERE "user_profile"."username" = $4);
-- upsertPartial
INSERT INTO "user_profile" ("username", "email_address", "age") VALUES ($1, $2, $3) ON CONFLICT ("username") WHERE "role" = 'member' DO UPDATE SET "age" = "excluded"."age";
-- update
UPDATE "user_profile" SET "city" = $1 WHERE "user_profile"."id" = $2;
-- delete
DELETE FROM "tenant"."user_profile";
-- count
SELECT count(*), count("user_profile"."city"), count(DISTINCT "user_profile"."city") FROM "user_profile";
-- count
SELECT count(*) FILTER (WHERE "user_profile"."is_active" AND "user_profile"."age" > $1) + $2 FROM "user_profile";
-- sum
SELECT sum("user_profile"."age"), sum("user_profile"."age"::int8), sum("user_profile"."age"::float4) FROM "user_profile";
-- sum
SELECT count(*), sum("user_profile"."age"), max("user_profile"."age"), array_agg("user_profile"."id") FROM "user_profile" WHERE "user_profile"."id" < $1;
-- sum
SELECT sum("purchase"."total"), sum("purchase"."placed_at" - $1::timestamptz) FROM "purchase";
-- avg
SELECT avg("user_profile"."age"), avg("user_profile"."age"::float4) FROM "user_profile";
-- min
SELECT min("user_profile"."age"), min("user_profile"."role") FROM "user_profile";
-- max
SELECT max("purchase"."placed_at") FROM "purchase";
-- boolAnd
SELECT bool_and("user_profile"."is_active") FROM "user_profile";
-- boolOr
SELECT bool_or("user_profile"."is_active") FROM "user_profile";
-- stringAgg
SELECT string_agg("user_profile"."username", $1 ORDER BY "user_profile"."age" DESC, "user_profile"."id") FROM "user_profile";
-- arrayAgg
SELECT array_agg("user_profile"."city" ORDER BY "user_profile"."id") FROM "user_profile";
-- arrayAgg
SELECT array_agg(DISTINCT "user_profile"."age" + $1 ORDER BY "user_profile"."age" + $1 DESC) FROM "user_profile";
-- stddev
SELECT stddev("user_profile"."age"::float8) FROM "user_profile" WHERE "user_profile"."age" = $1;
-- variance
SELECT variance("user_profile"."id"::float8) FROM "user_profile" WHERE "user_profile"."id" < $1;
-- jsonbAgg
SELECT jsonb_agg(jsonb_build_object('id', "purchase"."id") ORDER BY "purchase"."id" DESC) FROM "purchase";
-- jsonbObjectAgg
SELECT jsonb_object_agg("user_profile"."username", "user_profile"."city") FROM "user_profile" WHERE "user_profile"."id" < $1;
-- rangeAgg
SELECT range_agg(int4range("user_profile"."id", "user_profile"."id", '[]')) FROM "user_profile";
-- percentileCont
SELECT percentile_cont($1::float8) WITHIN GROUP (ORDER BY "user_profile"."id") FROM "user_profile";
-- percentileDisc
SELECT percentile_disc($1::float8) WITHIN GROUP (ORDER BY "user_profile"."username" DESC) FILTER (WHERE "user_profile"."is_active") FROM "user_profile";
-- mode
SELECT mode() WITHIN GROUP (ORDER BY "user_profile"."age") FROM "user_profile";
-- aggregate
SELECT bit_or("user_profile"."id") FILTER (WHERE "user_profile"."id" <> $1) FROM "user_profile";
-- grouping
SELECT "user_profile"."role", GROUPING("user_profile"."role"), count(*) FROM "user_profile" GROUP BY ROLLUP("user_profile"."role") ORDER BY "user_profile"."role";
-- rowNumber
SELECT row_number() OVER (PARTITION BY "user_profile"."city" ORDER BY "user_profile"."id" DESC) FROM "user_profile" ORDER BY "user_profile"."id";
-- rank
SELECT rank() OVER (ORDER BY "user_profile"."age") FROM "user_profile" ORDER BY "user_profile"."id";
-- denseRank
SELECT dense_rank() OVER (ORDER BY "user_profile"."age") FROM "user_profile" ORDER BY "user_profile"."id";
-- percentRank
SELECT percent_rank() OVER (ORDER BY "user_profile"."is_active") FROM "user_profile" ORDER BY "user_profile"."id";
-- cumeDist
SELECT cume_dist() OVER (ORDER BY "user_profile"."age") FROM "user_profile" ORDER BY "user_profile"."id";
-- ntile
SELECT ntile($1::int4) OVER (ORDER BY "user_profile"."id") FROM "user_profile" ORDER BY "user_profile"."id";
-- lag
SELECT lag("user_profile"."age") OVER (ORDER BY "user_profile"."id") FROM "user_profile" ORDER BY "user_profile"."id";
-- lead
SELECT lead("user_profile"."age", $1::int4, $2::int4) OVER (ORDER BY "user_profile"."id") FROM "user_profile" ORDER BY "user_profile"."id";
-- firstValue
SELECT first_value("user_profile"."id") OVER (ORDER BY "user_profile"."id" ROWS BETWEEN $1 FOLLOWING AND UNBOUNDED FOLLOWING) FROM "user_profile" ORDER BY "user_profile"."id";
-- lastValue
SELECT last_value("user_profile"."age") OVER (ORDER BY "user_profile"."age" GROUPS BETWEEN CURRENT ROW AND $1 FOLLOWING) FROM "user_profile" ORDER BY "user_profile"."id";
-- nthValue
SELECT nth_value("user_profile"."id", $1::int4) OVER (ORDER BY "user_profile"."id") FROM "user_profile" ORDER BY "user_profile"."id";
-- count
SELECT count(*) OVER () FROM "user_profile" ORDER BY "user_profile"."id";
-- count
SELECT count(*) OVER (ORDER BY "user_profile"."age" RANGE BETWEEN $1 PRECEDING AND CURRENT ROW EXCLUDE CURRENT ROW) FROM "user_profile" ORDER BY "user_profile"."id";
-- count
SELECT count(*) OVER (ORDER BY "purchase"."placed_at" RANGE BETWEEN $1::interval PRECEDING AND CURRENT ROW) FROM "purchase" ORDER BY "purchase"."id";
-- generateSeries
SELECT "generate_series"."value" FROM generate_series($1::int4, $2::int4, $3::int4) AS "generate_series" ("value");
-- generateSeries
SELECT "generate_series"."value" FROM generate_series($1::int8, $2::int8) AS "generate_series" ("value");
-- generateSeries
SELECT "generate_series"."value", "generate_series"."ordinality" FROM generate_series($1::timestamptz, $2::timestamptz, $3::interval) WITH ORDINALITY AS "generate_series" ("value", "ordinality");
-- unnest
SELECT "tag"."value" FROM "user_profile" AS "u" CROSS JOIN LATERAL unnest("u"."tags") AS "tag" ("value") WHERE "u"."id" = $1;
-- unnest
SELECT "unnest"."id", "unnest"."name" FROM unnest($1::int4[], $2::text[]) AS "unnest" ("id", "name");
-- jsonbArrayElements
SELECT "r"."value" ->> 'name' FROM "user_profile" AS "u" CROSS JOIN LATERAL jsonb_array_elements("u"."data" -> 'residents') AS "r" ("value") WHERE "u"."id" = $1;
-- jsonbArrayElementsText
SELECT "jsonb_array_elements_text"."value" FROM jsonb_array_elements_text($1::jsonb) AS "jsonb_array_elements_text" ("value");
-- jsonbEach
SELECT "jsonb_each"."key", "jsonb_each"."value" FROM jsonb_each($1::jsonb) AS "jsonb_each" ("key", "value");
-- jsonbEachText
SELECT "jsonb_each_text"."key", "jsonb_each_text"."value", "jsonb_each_text"."ordinality" FROM jsonb_each_text($1::jsonb) WITH ORDINALITY AS "jsonb_each_text" ("key", "value", "ordinality");
-- jsonbPathQuery
SELECT "jsonb_path_query"."value" FROM jsonb_path_query($1::jsonb, $2::jsonpath, $3::jsonb) AS "jsonb_path_query" ("value");
-- isNull
SELECT ARRAY["s"."none" IS NULL, "s"."text" IS NULL] FROM "sample" AS "s";
-- isNotNull
SELECT ARRAY["s"."none" IS NOT NULL, "s"."text" IS NOT NULL] FROM "sample" AS "s";
-- cast
SELECT "s"."n"::text FROM "sample" AS "s";
-- cast
SELECT "s"."text"::varchar(2) FROM "sample" AS "s";
-- cast
SELECT "s"."exact"::numeric(5,1) FROM "sample" AS "s";
-- cast
SELECT "s"."list"::bpchar(2)[] FROM "sample" AS "s";
-- cast
SELECT "s"."none"::int4 FROM "sample" AS "s";
-- nullable
SELECT "s"."n" + $1 FROM "sample" AS "s";
-- eq
SELECT ARRAY["s"."n" = $1, "s"."n" = $2, "s"."n" = $3] FROM "sample" AS "s";
-- eq
SELECT ARRAY[("s"."n", "s"."small") = ($1, $2), ("s"."n", "s"."small") = ($3, $4), ("s"."n", "s"."small") = ($5, $6)] FROM "sample" AS "s";
-- ne
SELECT ARRAY["s"."n" <> $1, "s"."n" <> $2, "s"."n" <> $3] FROM "sample" AS "s";
-- ne
SELECT ARRAY[("s"."n", "s"."small") <> ($1, $2), ("s"."n", "s"."small") <> ($3, $4), ("s"."n", "s"."small") <> ($5, $6)] FROM "sample" AS "s";
-- gt
SELECT ARRAY["s"."n" > $1, "s"."n" > $2, "s"."n" > $3] FROM "sample" AS "s";
-- gt
SELECT ARRAY[("s"."n", "s"."small") > ($1, $2), ("s"."n", "s"."small") > ($3, $4), ("s"."n", "s"."small") > ($5, $6)] FROM "sample" AS "s";
-- gte
SELECT ARRAY["s"."n" >= $1, "s"."n" >= $2, "s"."n" >= $3] FROM "sample" AS "s";
-- gte
SELECT ARRAY[("s"."n", "s"."small") >= ($1, $2), ("s"."n", "s"."small") >= ($3, $4), ("s"."n", "s"."small") >= ($5, $6)] FROM "sample" AS "s";
-- lt
SELECT ARRAY["s"."n" < $1, "s"."n" < $2, "s"."n" < $3] FROM "sample" AS "s";
-- lt
SELECT ARRAY[("s"."n", "s"."small") < ($1, $2), ("s"."n", "s"."small") < ($3, $4), ("s"."n", "s"."small") < ($5, $6)] FROM "sample" AS "s";
-- lte
SELECT ARRAY["s"."n" <= $1, "s"."n" <= $2, "s"."n" <= $3] FROM "sample" AS "s";
-- lte
SELECT ARRAY[("s"."n", "s"."small") <= ($1, $2), ("s"."n", "s"."small") <= ($3, $4), ("s"."n", "s"."small") <= ($5, $6)] FROM "sample" AS "s";
-- eq
SELECT "s"."none" = $1 FROM "sample" AS "s";
-- eq
SELECT "s"."small" = "s"."exact" FROM "sample" AS "s";
-- eq
SELECT "s"."doc" = $1 FROM "sample" AS "s";
-- eq
SELECT "s"."list" = $1 FROM "sample" AS "s";
-- between
SELECT ARRAY["s"."n" BETWEEN $1 AND $2, "s"."n" BETWEEN $3 AND $4] FROM "sample" AS "s";
-- notBetween
SELECT ARRAY["s"."n" NOT BETWEEN $1 AND $2, "s"."n" NOT BETWEEN $3 AND $4] FROM "sample" AS "s";
-- in
SELECT ARRAY["s"."n" = ANY($1), "s"."n" = ANY($2), "s"."n" = ANY($3)] FROM "sample" AS "s";
-- in
SELECT "s"."short" = ANY($1) FROM "sample" AS "s";
-- in
SELECT "s"."small" IN ($1, "s"."n" - $2) FROM "sample" AS "s";
-- in
SELECT "s"."small" = ANY($1::int4[]) FROM "sample" AS "s";
-- in
SELECT "s"."list" IN ($1, $2) FROM "sample" AS "s";
-- in
SELECT "s"."n" IN (SELECT "sample"."small" FROM "sample") FROM "sample" AS "s";
-- in
SELECT ("s"."n", "s"."text") IN (($1, $2), ($3, $4)) FROM "sample" AS "s";
-- in
SELECT ("s"."n", "s"."small") IN (SELECT "sample"."n", "sample"."small" FROM "sample") FROM "sample" AS "s";
-- notIn
SELECT ARRAY["s"."n" <> ALL($1), "s"."n" <> ALL($2)] FROM "sample" AS "s";
-- notIn
SELECT "s"."none" <> ALL($1) FROM "sample" AS "s";
-- notIn
SELECT "s"."n" NOT IN (SELECT "sample"."small" FROM "sample") FROM "sample" AS "s";
-- any
SELECT "s"."n" > ANY($1::int4[]) FROM "sample" AS "s";
-- all
SELECT "s"."n" > ALL($1::int4[]) FROM "sample" AS "s";
-- all
SELECT "s"."n" > ALL (SELECT "sample"."small" FROM "sample") FROM "sample" AS "s";
-- isDistinctFrom
SELECT ARRAY["s"."none" IS DISTINCT FROM $1, "s"."none" IS DISTINCT FROM $2] FROM "sample" AS "s";
-- isNotDistinctFrom
SELECT ARRAY["s"."none" IS NOT DISTINCT FROM $1, "s"."none" IS NOT DISTINCT FROM "s"."text"] FROM "sample" AS "s";
-- and
SELECT ARRAY["s"."yes" AND "s"."n" = $1, "s"."yes" AND "s"."n" = $2, TRUE] FROM "sample" AS "s";
-- or
SELECT ARRAY[NOT "s"."yes" OR "s"."n" = $1, NOT "s"."yes" OR "s"."n" = $2, FALSE] FROM "sample" AS "s";
-- case
SELECT CASE WHEN "s"."n" < $1 THEN $2::text WHEN "s"."n" < $3 THEN $4::text ELSE $5::text END FROM "sample" AS "s";
-- case
SELECT CASE WHEN NOT "s"."yes" THEN "s"."small"::int4 END FROM "sample" AS "s";
-- case
SELECT CASE WHEN NOT "s"."yes" THEN "s"."doc" ELSE $1::jsonb END FROM "sample" AS "s";
-- plus
SELECT "s"."n" + $1 FROM "sample" AS "s";
-- plus
SELECT "s"."small" + "s"."small" FROM "sample" AS "s";
-- plus
SELECT "s"."small" + $1::int4 FROM "sample" AS "s";
-- plus
SELECT "s"."big" + "s"."n" FROM "sample" AS "s";
-- plus
SELECT "s"."n" + "s"."exact" FROM "sample" AS "s";
-- plus
SELECT "s"."real" + "s"."n" FROM "sample" AS "s";
-- plus
SELECT "s"."real" + $1 FROM "sample" AS "s";
-- minus
SELECT "s"."n" - ("s"."small" - $1::int4) FROM "sample" AS "s";
-- times
SELECT ("s"."exact" + $1) * $2 FROM "sample" AS "s";
-- dividedBy
SELECT "s"."n" / $1 FROM "sample" AS "s";
-- dividedBy
SELECT "s"."n" / "s"."double" FROM "sample" AS "s";
-- mod
SELECT "s"."n" % $1 FROM "sample" AS "s";
-- negate
SELECT - (- (- ("s"."n" + $1))) FROM "sample" AS "s";
-- abs
SELECT abs("s"."double") FROM "sample" AS "s";
-- floor
SELECT floor("s"."exact") FROM "sample" AS "s";
-- floor
SELECT floor("s"."n") FROM "sample" AS "s";
-- ceil
SELECT ceil("s"."double") FROM "sample" AS "s";
-- round
SELECT round("s"."exact") FROM "sample" AS "s";
-- round
SELECT round(("s"."double" / $1)::numeric, $2::int4) FROM "sample" AS "s";
-- round
SELECT round("s"."n", $1::int4) FROM "sample" AS "s";
-- sqrt
SELECT sqrt(("s"."exact" * $1)::float8) FROM "sample" AS "s";
-- power
SELECT power("s"."small"::float8, $1::float8) FROM "sample" AS "s";
-- random
SELECT random() BETWEEN $1 AND $2 FROM "sample" AS "s";
-- coalesce
SELECT coalesce("s"."none", "s"."none", $1) FROM "sample" AS "s";
-- nullif
SELECT nullif("s"."n", $1) FROM "sample" AS "s";
-- greatest
SELECT greatest("s"."n", "s"."small", $1) FROM "sample" AS "s";
-- least
SELECT least("s"."none", $1) FROM "sample" AS "s";
-- like
SELECT ARRAY["s"."text" LIKE $1, "s"."text" LIKE $2] FROM "sample" AS "s";
-- notLike
SELECT ARRAY["s"."text" NOT LIKE $1, "s"."text" NOT LIKE $2] FROM "sample" AS "s";
-- ilike
SELECT ARRAY["s"."text" ILIKE $1, "s"."text" ILIKE $2] FROM "sample" AS "s";
-- notIlike
SELECT ARRAY["s"."text" NOT ILIKE $1, "s"."text" NOT ILIKE $2] FROM "sample" AS "s";
-- similarTo
SELECT ARRAY["s"."text" SIMILAR TO $1, "s"."text" SIMILAR TO $2] FROM "sample" AS "s";
-- notSimilarTo
SELECT ARRAY["s"."text" NOT SIMILAR TO $1, "s"."text" NOT SIMILAR TO $2] FROM "sample" AS "s";
-- matches
SELECT ARRAY["s"."text" ~ $1, "s"."text" ~ $2] FROM "sample" AS "s";
-- notMatches
SELECT ARRAY["s"."text" !~ $1, "s"."text" !~ $2] FROM "sample" AS "s";
-- imatches
SELECT ARRAY["s"."text" ~* $1, "s"."text" ~* $2] FROM "sample" AS "s";
-- notImatches
SELECT ARRAY["s"."text" !~* $1, "s"."text" !~* $2] FROM "sample" AS "s";
-- startsWith
SELECT ARRAY["s"."text" LIKE $1 || '%', "s"."text" LIKE $2 || '%', "s"."text" LIKE $3 || '%'] FROM "sample" AS "s";
-- endsWith
SELECT ARRAY["s"."text" LIKE '%' || $1, "s"."text" LIKE '%' || $2, "s"."text" LIKE '%' || $3] FROM "sample" AS "s";
-- contains
SELECT ARRAY["s"."text" LIKE '%' || $1 || '%', "s"."text" LIKE '%' || $2 || '%', "s"."text" LIKE '%' || replace(replace(replace("s"."short", E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_') || '%', "s"."short" LIKE '%' || replace(replace(replace("s"."short", E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_') || '%'] FROM "sample" AS "s";
-- concat
SELECT "s"."short" || $1 FROM "sample" AS "s";
-- concat
SELECT "s"."short" || "s"."none" FROM "sample" AS "s";
-- concat
SELECT concat("s"."short", "s"."none", $1::text, "s"."n") FROM "sample" AS "s";
-- concatWs
SELECT concat_ws($1, "s"."short", "s"."none", $2::text) FROM "sample" AS "s";
-- upper
SELECT upper("s"."short") FROM "sample" AS "s";
-- lower
SELECT lower($1) FROM "sample" AS "s";
-- initcap
SELECT initcap($1) FROM "sample" AS "s";
-- length
SELECT length("s"."text") FROM "sample" AS "s";
-- length
SELECT length("s"."none") FROM "sample" AS "s";
-- substr
SELECT substr("s"."text", $1::int4, "s"."small"::int4) FROM "sample" AS "s";
-- substr
SELECT substr("s"."text", $1::int4) FROM "sample" AS "s";
-- left
SELECT left("s"."text", $1::int4) FROM "sample" AS "s";
-- right
SELECT right("s"."text", $1::int4) FROM "sample" AS "s";
-- strpos
SELECT strpos("s"."text", $1) FROM "sample" AS "s";
-- trim
SELECT btrim($1) FROM "sample" AS "s";
-- ltrim
SELECT ltrim($1, $2) FROM "sample" AS "s";
-- rtrim
SELECT rtrim($1, $2) FROM "sample" AS "s";
-- lpad
SELECT lpad("s"."n"::text, $1::int4, $2) FROM "sample" AS "s";
-- rpad
SELECT rpad("s"."short", $1::int4) FROM "sample" AS "s";
-- replace
SELECT replace("s"."text", $1, $2) FROM "sample" AS "s";
-- splitPart
SELECT split_part("s"."text", $1, $2::int4) FROM "sample" AS "s";
-- regexpReplace
SELECT regexp_replace("s"."text", $1, $2, $3) FROM "sample" AS "s";
-- md5
SELECT md5($1) FROM "sample" AS "s";
-- genRandomUuid
SELECT length(gen_random_uuid()::text) FROM "sample" AS "s";
-- plus
SELECT "s"."at" + $1::interval FROM "sample" AS "s";
-- plus
SELECT "s"."day" + $1::int4 FROM "sample" AS "s";
-- plus
SELECT "s"."day" + "s"."span" FROM "sample" AS "s";
-- plus
SELECT "s"."clock" + $1::interval FROM "sample" AS "s";
-- plus
SELECT "s"."span" + "s"."span" FROM "sample" AS "s";
-- minus
SELECT "s"."local" - $1::interval FROM "sample" AS "s";
-- minus
SELECT "s"."at" - $1::timestamptz FROM "sample" AS "s";
-- minus
SELECT "s"."day" - $1::date FROM "sample" AS "s";
-- minus
SELECT "s"."day" - "s"."small" FROM "sample" AS "s";
-- minus
SELECT "s"."clock" - "s"."clock" FROM "sample" AS "s";
-- minus
SELECT "s"."span" - $1::interval FROM "sample" AS "s";
-- times
SELECT "s"."span" * "s"."small" FROM "sample" AS "s";
-- dividedBy
SELECT "s"."span" / $1 FROM "sample" AS "s";
-- atTimeZone
SELECT ("s"."at" + $1::interval) AT TIME ZONE $2 FROM "sample" AS "s";
-- atTimeZone
SELECT ("s"."local" AT TIME ZONE $1) + $2::interval FROM "sample" AS "s";
-- now
SELECT now() > "s"."at" FROM "sample" AS "s";
-- clockTimestamp
SELECT clock_timestamp() >= now() FROM "sample" AS "s";
-- currentDate
SELECT CURRENT_DATE = now()::date FROM "sample" AS "s";
-- toTimestamp
SELECT to_timestamp($1::float8) FROM "sample" AS "s";
-- dateTrunc
SELECT date_trunc('month', "s"."at") FROM "sample" AS "s";
-- dateTrunc
SELECT date_trunc('day', "s"."at", $1) FROM "sample" AS "s";
-- dateTrunc
SELECT date_trunc('year', "s"."day"::timestamp) FROM "sample" AS "s";
-- toChar
SELECT to_char("s"."at", $1) FROM "sample" AS "s";
-- toChar
SELECT to_char("s"."exact", $1) FROM "sample" AS "s";
-- age
SELECT age("s"."day", $1::date) FROM "sample" AS "s";
-- age
SELECT age(CURRENT_DATE) FROM "sample" AS "s";
-- extract
SELECT EXTRACT(MICROSECONDS FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(MILLISECONDS FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(SECOND FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(MINUTE FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(HOUR FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(DAY FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(WEEK FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(MONTH FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(QUARTER FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(YEAR FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(DECADE FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(CENTURY FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(MILLENNIUM FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(DOW FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(DOY FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(EPOCH FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(ISODOW FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(ISOYEAR FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(TIMEZONE FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(TIMEZONE_HOUR FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(TIMEZONE_MINUTE FROM "s"."at")::float8 FROM "sample" AS "s";
-- extract
SELECT EXTRACT(JULIAN FROM "s"."day")::float8 FROM "sample" AS "s";
-- has
SELECT ARRAY["s"."list" @> ARRAY[$1]::varchar[], "s"."list" @> ARRAY[$2]::varchar[]] FROM "sample" AS "s";
-- hasNot
SELECT ARRAY[NOT ("s"."list" @> ARRAY[$1]::varchar[]), NOT ("s"."list" @> ARRAY["s"."text"]::varchar[])] FROM "sample" AS "s";
-- contains
SELECT ARRAY["s"."list" @> $1, "s"."list" @> $2] FROM "sample" AS "s";
-- containedBy
SELECT ARRAY["s"."list" <@ $1, "s"."list" <@ $2] FROM "sample" AS "s";
-- overlaps
SELECT ARRAY["s"."list" && $1, "s"."list" && $2] FROM "sample" AS "s";
-- notOverlaps
SELECT ARRAY[NOT ("s"."list" && $1), NOT ("s"."list" && $2)] FROM "sample" AS "s";
-- append
SELECT array_append("s"."list", $1) FROM "sample" AS "s";
-- append
SELECT array_append("s"."no_list", "s"."small") FROM "sample" AS "s";
-- prepend
SELECT array_prepend($1, "s"."list") FROM "sample" AS "s";
-- remove
SELECT array_remove("s"."list", $1) FROM "sample" AS "s";
-- addIfAbsent
SELECT CASE WHEN array_position(CASE WHEN array_position("s"."list", $1) IS NULL THEN array_append("s"."list", $2) ELSE "s"."list" END, $3) IS NULL THEN array_append(CASE WHEN array_position("s"."list", $4) IS NULL THEN array_append("s"."list", $5) ELSE "s"."list" END, $6) ELSE CASE WHEN array_position("s"."list", $7) IS NULL THEN array_append("s"."list", $8) ELSE "s"."list" END END FROM "sample" AS "s";
-- addIfAbsent
SELECT CASE WHEN array_position("s"."no_list", $1) IS NULL THEN array_append("s"."no_list", $2) ELSE "s"."no_list" END FROM "sample" AS "s";
-- concat
SELECT "s"."no_list" || $1 FROM "sample" AS "s";
-- at
SELECT (array_append("s"."list", $1))[$2] FROM "sample" AS "s";
-- at
SELECT "s"."list"[$1] FROM "sample" AS "s";
-- array
SELECT ARRAY["s"."text", "s"."none", $1::text] FROM "sample" AS "s";
-- cardinality
SELECT cardinality("s"."list") FROM "sample" AS "s";
-- arrayLength
SELECT ARRAY[array_length("s"."list", 1), array_length("s"."list", $1::int4)] FROM "sample" AS "s";
-- arrayPosition
SELECT array_position("s"."list", $1) FROM "sample" AS "s";
-- arrayToString
SELECT array_to_string("s"."list", $1) FROM "sample" AS "s";
-- get
SELECT "s"."doc" -> 'items' -> -1 FROM "sample" AS "s";
-- get
SELECT "s"."doc" -> 'size' FROM "sample" AS "s";
-- get
SELECT "s"."plain" -> 'a' -> 0 FROM "sample" AS "s";
-- get
SELECT "s"."doc" -> 'items' -> "s"."small" - $1::int4 FROM "sample" AS "s";
-- getText
SELECT "s"."doc" ->> 'name' FROM "sample" AS "s";
-- getText
SELECT "s"."doc" ->> 'gone' FROM "sample" AS "s";
-- getPath
SELECT "s"."doc" #> '{"items","0","id"}' FROM "sample" AS "s";
-- getPathText
SELECT "s"."doc" #>> '{"items","1","id"}' FROM "sample" AS "s";
-- contains
SELECT ARRAY["s"."doc" @> $1, "s"."doc" @> $2] FROM "sample" AS "s";
-- containedBy
SELECT ARRAY["s"."doc" <@ $1, "s"."doc" <@ $2] FROM "sample" AS "s";
-- hasKey
SELECT ARRAY["s"."doc" ? $1, "s"."doc" ? $2] FROM "sample" AS "s";
-- hasAnyKey
SELECT ARRAY["s"."doc" ?| $1, "s"."doc" ?| $2] FROM "sample" AS "s";
-- hasAllKeys
SELECT ARRAY["s"."doc" ?& $1, "s"."doc" ?& $2] FROM "sample" AS "s";
-- pathExists
SELECT ARRAY["s"."doc" @? $1, "s"."doc" @? $2] FROM "sample" AS "s";
-- pathMatches
SELECT ARRAY["s"."doc" @@ $1::jsonpath, "s"."doc" @@ $2::jsonpath] FROM "sample" AS "s";
-- merge
SELECT "s"."doc" || $1 FROM "sample" AS "s";
-- set
SELECT jsonb_set_lax("s"."doc", '{"items","0","id"}', $1) FROM "sample" AS "s";
-- set
SELECT jsonb_set_lax("s"."doc", '{"gone"}', to_jsonb("s"."none")) FROM "sample" AS "s";
-- delete
SELECT "s"."doc" - 'items' FROM "sample" AS "s";
-- delete
SELECT ("s"."doc" -> 'items') - 0 FROM "sample" AS "s";
-- deletePath
SELECT "s"."doc" #- '{"items","1"}' FROM "sample" AS "s";
-- jsonbBuildObject
SELECT jsonb_build_object('it''s', "s"."n", 'list', "s"."list", 'none', "s"."none") FROM "sample" AS "s";
-- jsonbBuildArray
SELECT jsonb_build_array("s"."yes", "s"."day") FROM "sample" AS "s";
-- toJsonb
SELECT to_jsonb("s"."exact") FROM "sample" AS "s";
-- jsonbPathQueryFirst
SELECT jsonb_path_query_first("s"."doc", $1::jsonpath, $2::jsonb) FROM "sample" AS "s";
-- jsonbPathQueryArray
SELECT jsonb_path_query_array("s"."doc", $1::jsonpath) FROM "sample" AS "s";
-- jsonbPathExists
SELECT jsonb_path_exists("s"."doc", $1::jsonpath) FROM "sample" AS "s";
-- jsonbArrayLength
SELECT jsonb_array_length("s"."doc" -> 'items') FROM "sample" AS "s";
-- jsonbTypeof
SELECT jsonb_typeof("s"."doc" -> 'gone') FROM "sample" AS "s";
-- has
SELECT ARRAY["s"."ints" @> $1::int4, "s"."ints" @> $2::int4, "s"."many" @> "s"."small"::int4] FROM "sample" AS "s";
-- contains
SELECT ARRAY["s"."ints" @> $1::int4range, "s"."ints" @> "s"."many", "s"."many" @> "s"."ints"] FROM "sample" AS "s";
-- containedBy
SELECT ARRAY["s"."ints" <@ $1::int4range, "s"."ints" <@ $2::int4range] FROM "sample" AS "s";
-- overlaps
SELECT ARRAY["s"."many" && $1::int4multirange, "s"."many" && int4range($2::int4, $3::int4)] FROM "sample" AS "s";
-- isLeftOf
SELECT ARRAY["s"."ints" << $1::int4range, "s"."ints" << $2::int4range] FROM "sample" AS "s";
-- isRightOf
SELECT ARRAY["s"."ints" >> $1::int4range, "s"."ints" >> $2::int4range] FROM "sample" AS "s";
-- isAdjacentTo
SELECT ARRAY["s"."ints" -|- $1::int4range, "s"."ints" -|- $2::int4range] FROM "sample" AS "s";
-- union
SELECT "s"."ints" + $1::int4range FROM "sample" AS "s";
-- intersect
SELECT "s"."ints" * $1::int4range FROM "sample" AS "s";
-- minus
SELECT "s"."many" - $1::int4multirange FROM "sample" AS "s";
-- int4range
SELECT int4range("s"."small", $1::int4, '[]') FROM "sample" AS "s";
-- int8range
SELECT int8range($1::int8, "s"."big") FROM "sample" AS "s";
-- numrange
SELECT numrange("s"."exact", $1::numeric) FROM "sample" AS "s";
-- daterange
SELECT daterange("s"."day", $1::date) FROM "sample" AS "s";
-- tsrange
SELECT tsrange("s"."local", $1::timestamp) FROM "sample" AS "s";
-- tstzrange
SELECT tstzrange($1::timestamptz, "s"."at") FROM "sample" AS "s";
-- multirange
SELECT int4multirange("s"."ints", int4range($1::int4, $2::int4)) FROM "sample" AS "s";
-- lower
SELECT lower("s"."ints") FROM "sample" AS "s";
-- upper
SELECT upper("s"."many") FROM "sample" AS "s";
-- isEmpty
SELECT ARRAY[isempty("s"."ints"), isempty(int4range($1::int4, $2::int4))] FROM "sample" AS "s";
-- lowerInc
SELECT lower_inc("s"."ints") FROM "sample" AS "s";
-- upperInc
SELECT upper_inc("s"."ints") FROM "sample" AS "s";
-- lowerInf
SELECT lower_inf(int4range($1::int4, $2::int4)) FROM "sample" AS "s";
-- upperInf
SELECT upper_inf(int4range($1::int4, $2::int4)) FROM "sample" AS "s";
-- matches
SELECT ARRAY["s"."words" @@ plainto_tsquery('english', $1), "s"."words" @@ $2::tsquery] FROM "sample" AS "s";
-- concat
SELECT "s"."words" || $1::tsvector FROM "sample" AS "s";
-- toTsvector
SELECT to_tsvector('english', $1) FROM "sample" AS "s";
-- toTsquery
SELECT to_tsquery('english', $1) FROM "sample" AS "s";
-- plaintoTsquery
SELECT plainto_tsquery('english', $1) FROM "sample" AS "s";
-- phrasetoTsquery
SELECT phraseto_tsquery('english', $1) FROM "sample" AS "s";
-- websearchToTsquery
SELECT websearch_to_tsquery('english', $1) FROM "sample" AS "s";
-- tsHeadline
SELECT ts_headline('english', $1, plainto_tsquery('english', $2), $3) FROM "sample" AS "s";
-- tsRank
SELECT ts_rank("s"."words", plainto_tsquery('english', $1)) FROM "sample" AS "s";
-- tsRankCd
SELECT ts_rank_cd("s"."words", plainto_tsquery('english', $1)) FROM "sample" AS "s";
-- setweight
SELECT setweight("s"."words", 'A') FROM "sample" AS "s";
-- function
SELECT "pg_catalog"."repeat"("s"."short", $1::int4) FROM "sample" AS "s";
-- function
SELECT "pg_catalog"."repeat"("s"."none", $1::int4) FROM "sample" AS "s";
-- operator
SELECT ("s"."n" + $1 << $2::int4) + $3 FROM "sample" AS "s";
-- operator
SELECT $1::float8 ^ ("s"."small"::float8 ^ $2::float8) FROM "sample" AS "s";
