CREATE SCHEMA adopted;

CREATE SCHEMA app;

CREATE SCHEMA broken;

CREATE SCHEMA own;

CREATE SCHEMA shop;

CREATE SCHEMA squashed;

CREATE EXTENSION IF NOT EXISTS citext WITH SCHEMA public;

COMMENT ON EXTENSION citext IS 'data type for case-insensitive character strings';

CREATE TYPE public.mood AS ENUM (
    'calm',
    'it''s "odd"'
);

CREATE TYPE public.post_state AS ENUM (
    'draft',
    'live'
);

CREATE DOMAIN shop.email AS text
	CONSTRAINT email_check CHECK ((VALUE ~~ '%@%'::text));

CREATE TYPE shop.size AS ENUM (
    'S',
    'M',
    'it''s L'
);

CREATE TABLE adopted."Our History" (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);

CREATE TABLE adopted.legacy (
    id integer,
    note text
);

CREATE TABLE app.dropped_later (
    id integer
);

CREATE TABLE app.flyway_schema_history (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);

CREATE TABLE app.item (
    id integer NOT NULL,
    size text DEFAULT 'M'::text,
    colour text
);

CREATE VIEW app.sized AS
 SELECT item.id,
    item.size
   FROM app.item
  WHERE (item.size = 'M'::text);

CREATE TABLE broken.flyway_schema_history (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);

CREATE TABLE broken.sound (
    id integer
);

CREATE TABLE own.declared (
    id integer NOT NULL,
    url text,
    gaps text[],
    grid bigint[],
    moments timestamp with time zone[],
    blobs bytea[],
    documents jsonb[],
    document jsonb
);

CREATE TABLE public.post (
    id integer NOT NULL,
    title text NOT NULL,
    score numeric,
    views bigint NOT NULL,
    posted_at timestamp with time zone NOT NULL,
    day date,
    state public.post_state NOT NULL,
    is_pinned boolean NOT NULL,
    key uuid NOT NULL
);

CREATE TABLE public.typical (
    id integer NOT NULL,
    bool boolean NOT NULL,
    int2 smallint NOT NULL,
    int4 integer NOT NULL,
    int8 bigint NOT NULL,
    int8_as_number bigint NOT NULL,
    "numeric" numeric NOT NULL,
    money numeric(6,2) NOT NULL,
    float4 real NOT NULL,
    float8 double precision NOT NULL,
    text text NOT NULL,
    "varchar" character varying(5) NOT NULL,
    "char" character(3) NOT NULL,
    citext public.citext NOT NULL,
    uuid uuid NOT NULL,
    inet inet NOT NULL,
    cidr cidr NOT NULL,
    xml xml NOT NULL,
    tsvector tsvector NOT NULL,
    tsquery tsquery NOT NULL,
    jsonpath jsonpath NOT NULL,
    bytea bytea NOT NULL,
    mood public.mood NOT NULL,
    timestamptz timestamp with time zone NOT NULL,
    "timestamp" timestamp without time zone NOT NULL,
    timestamptz_as_string timestamp with time zone NOT NULL,
    timestamp_as_string timestamp without time zone NOT NULL,
    date date NOT NULL,
    "time" time without time zone NOT NULL,
    "interval" interval NOT NULL,
    json json NOT NULL,
    jsonb jsonb NOT NULL,
    texts text[] NOT NULL,
    int4range int4range NOT NULL,
    int8range int8range NOT NULL,
    numrange numrange NOT NULL,
    daterange daterange NOT NULL,
    tsrange tsrange NOT NULL,
    tstzrange tstzrange NOT NULL,
    int4multirange int4multirange NOT NULL,
    int8multirange int8multirange NOT NULL,
    nummultirange nummultirange NOT NULL,
    datemultirange datemultirange NOT NULL,
    tsmultirange tsmultirange NOT NULL,
    tstzmultirange tstzmultirange NOT NULL,
    point point NOT NULL
);

CREATE TABLE shop.customer (
    id integer NOT NULL,
    email shop.email NOT NULL,
    "Full Name" character varying(80),
    class shop.size[] DEFAULT '{M}'::shop.size[] NOT NULL,
    invited_by integer,
    joined_at timestamp with time zone DEFAULT now() NOT NULL
);

COMMENT ON TABLE shop.customer IS 'Who buys. */ Still a comment.';

CREATE SEQUENCE shop.customer_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE shop.customer_id_seq OWNED BY shop.customer.id;

CREATE TABLE shop.line (
    order_number bigint NOT NULL,
    customer_id integer NOT NULL,
    size shop.size DEFAULT 'M'::shop.size NOT NULL
);

CREATE TABLE shop."order" (
    customer_id integer NOT NULL,
    number bigint NOT NULL,
    net numeric(8,2) DEFAULT 0 NOT NULL,
    gross numeric GENERATED ALWAYS AS ((net * 1.25)) STORED
);

ALTER TABLE shop."order" ALTER COLUMN number ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME shop.order_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE VIEW shop.spending AS
 SELECT "order".customer_id,
    sum("order".gross) AS total
   FROM shop."order"
  GROUP BY "order".customer_id;

CREATE TABLE shop.visit (
    day date NOT NULL,
    details jsonb
)
PARTITION BY RANGE (day);

CREATE TABLE shop.visit_2021 (
    day date NOT NULL,
    details jsonb
);

CREATE TABLE squashed.early (
    id integer,
    name text,
    note text
);

CREATE TABLE squashed.flyway_schema_history (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);

ALTER TABLE ONLY shop.visit ATTACH PARTITION shop.visit_2021 FOR VALUES FROM ('2021-01-01') TO ('2022-01-01');

ALTER TABLE ONLY shop.customer ALTER COLUMN id SET DEFAULT nextval('shop.customer_id_seq'::regclass);

INSERT INTO adopted."Our History" VALUES (1, '5', '<< Flyway Baseline >>', 'BASELINE', '<< Flyway Baseline >>', NULL, 'postgres', '2026-12-21 02:45:25.693476', 0, true);
INSERT INTO adopted."Our History" VALUES (2, '6', 'note', 'SQL', 'V6__note.sql', -848139194, 'postgres', '2026-12-21 02:45:25.70866', 1, true);

INSERT INTO app.flyway_schema_history VALUES (0, NULL, '<< Flyway Schema Creation >>', 'SCHEMA', '"app"', NULL, 'postgres', '2026-12-21 02:45:25.618593', 0, true);
INSERT INTO app.flyway_schema_history VALUES (2, '1.1', 'file was deleted', 'SQL', 'V1.1__file_was_deleted.sql', 1972795239, 'postgres', '2026-12-21 02:45:25.635933', 1, true);
INSERT INTO app.flyway_schema_history VALUES (3, '1.10', 'size', 'SQL', '2025/V1.10__size.sql', -455566234, 'postgres', '2026-12-21 02:45:25.639984', 1, true);
INSERT INTO app.flyway_schema_history VALUES (4, NULL, 'views', 'SQL', 'R__views.sql', -1795973822, 'postgres', '2026-12-21 02:45:25.643236', 1, true);
INSERT INTO app.flyway_schema_history VALUES (1, '1', 'items', 'SQL', 'V1__items.sql', -1887040575, 'postgres', '2026-12-21 02:45:25.630871', 2, true);
INSERT INTO app.flyway_schema_history VALUES (5, '1.1', 'file was deleted', 'DELETE', 'V1.1__file_was_deleted.sql', 1972795239, 'postgres', '2026-12-21 02:45:25.650842', 0, true);
INSERT INTO app.flyway_schema_history VALUES (6, '1.9', 'came late', 'SQL', 'V1_9__came_late.sql', -733256111, 'deploy', '2026-12-21 02:45:25.675801', 1, true);
INSERT INTO app.flyway_schema_history VALUES (7, '2', 'index of sizes', 'SQL', 'V2__index_of_sizes.sql', 90905742, 'deploy', '2026-12-21 02:45:25.678528', 2, true);
INSERT INTO app.flyway_schema_history VALUES (8, '3', 'first item', 'SQL', 'V3__first_item.sql', 1550183232, 'deploy', '2026-12-21 02:45:25.683075', 1, true);
INSERT INTO app.flyway_schema_history VALUES (9, NULL, 'views', 'SQL', 'R__views.sql', 412426774, 'deploy', '2026-12-21 02:45:25.68569', 1, true);

INSERT INTO app.item VALUES (1, '${kept}', NULL);

INSERT INTO broken.flyway_schema_history VALUES (0, NULL, '<< Flyway Schema Creation >>', 'SCHEMA', '"broken"', NULL, 'postgres', '2026-12-21 02:45:25.733953', 0, true);
INSERT INTO broken.flyway_schema_history VALUES (1, '1', 'sound', 'SQL', 'V1__sound.sql', -777916609, 'postgres', '2026-12-21 02:45:25.740016', 1, true);
INSERT INTO broken.flyway_schema_history VALUES (2, '2', 'fails', 'SQL', 'V2__fails.sql', -235095343, 'postgres', '2026-12-21 02:45:25.742114', 0, false);

INSERT INTO own.declared VALUES (1, 'https://example.com/a?b=c', '{NULL,"null"}', '{{1,2},{3,4}}', '{"2021-06-01 12:00:00.125+00"}', '{"\\x0102"}', '{[1],"{\"a\": \"\\\"\"}","\"text\""}', '[]');
INSERT INTO own.declared VALUES (2, NULL, NULL, NULL, NULL, NULL, NULL, NULL);

INSERT INTO public.post VALUES (1, 'owl', NULL, 9007199254740992, '2021-06-01 12:00:00+00', NULL, 'live', false, '90000000-0000-4000-8000-000000000000');
INSERT INTO public.post VALUES (2, 'größe?>', 1.50, 9007199254740993, '2021-06-01 12:00:00.000002+00', NULL, 'draft', false, '80000000-0000-4000-8000-000000000000');
INSERT INTO public.post VALUES (3, 'owl', 0.50, 9007199254740994, '2021-06-01 12:00:00.000004+00', '2021-06-07', 'live', false, '70000000-0000-4000-8000-000000000000');
INSERT INTO public.post VALUES (4, 'a "b"', NULL, 9007199254740995, '2021-06-01 12:00:00.000001+00', '2021-06-09', 'draft', false, '60000000-0000-4000-8000-000000000000');
INSERT INTO public.post VALUES (5, '🦉', 0.50, 9007199254740992, '2021-06-01 12:00:00.000003+00', '2021-06-08', 'live', true, '50000000-0000-4000-8000-000000000000');
INSERT INTO public.post VALUES (6, '', 1.50, 9007199254740993, '2021-06-01 12:00:00+00', '2021-06-07', 'draft', false, '40000000-0000-4000-8000-000000000000');

INSERT INTO public.typical VALUES (1, true, 7, 70000, 9007199254740993, 5000000000, 12345678901234567890.1230, 9.90, 0.1, 0.30000000000000004, 'It''s "quoted", \ and	tabbed: größe 🦉', 'five!', 'a  ', 'MiXed', '3f2c1a9e-7b64-4d05-9c11-0a5e8d2b6f47', '192.0.2.1', '192.0.2.0/24', '<a b="c">d &amp; e</a>', '''barn'':1 ''owl'':2A', '''owl'' & !''barn''', '$."a"[*]', '\x00275cff', 'calm', '2021-06-01 12:00:00.125+00', '2021-06-01 12:00:00.125', '2021-06-01 12:00:00.123456+00', '2021-06-01 12:00:00.123456', '2020-02-29', '08:30:00.000001', '1 year 2 mons 3 days 04:05:06.5', '{"snake_case":[1,null,"x"],"camelCase":{}}', '{"a": {"b": [true, 1.5]}, "when": "2021-06-01T12:00:00Z"}', '{"a,b","{c}","NULL","","\"\\"}', '[1,5)', '[1,9007199254740993)', '(0.5,1.50]', '[2020-01-01,2021-01-01)', '["2021-06-01 12:00:00.125","2022-01-01 00:00:00")', '["2021-06-01 12:00:00.125+00","2022-01-01 00:00:00+00")', '{[1,2),[5,)}', '{[1,2)}', '{[0.1,0.2)}', '{[2020-01-01,2020-02-01)}', '{["2021-06-01 12:00:00.125","2022-01-01 00:00:00")}', '{(,"2021-06-01 12:00:00.125+00"),["2022-01-01 00:00:00+00",)}', '(1.5,2)');
INSERT INTO public.typical VALUES (2, false, -32768, 2147483647, -9223372036854775808, 9007199254740991, 'NaN', 9.90, '-Infinity', 'NaN', '', 'five!', 'a  ', 'MiXed', '3f2c1a9e-7b64-4d05-9c11-0a5e8d2b6f47', '2001:db8::1/64', '192.0.2.0/24', '<a b="c">d &amp; e</a>', '''barn'':1 ''owl'':2A', '''owl'' & !''barn''', '$."a"[*]', '\x', 'it''s "odd"', 'infinity', '0044-03-15 12:00:00 BC', '2021-06-01 12:00:00.123456+00', '2021-06-01 12:00:00.123456', 'infinity', '24:00:00', '-1 days +02:00:00', '"{\"a string\":1}"', 'null', '{}', 'empty', '(,)', '(0.5,1.50]', '[2020-01-01,2021-01-01)', '["2021-06-01 12:00:00.125","2022-01-01 00:00:00")', '[-infinity,"2021-06-01 12:00:00.125+00")', '{}', '{[1,2)}', '{[0.1,0.2)}', '{[2020-01-01,2020-02-01)}', '{["2021-06-01 12:00:00.125","2022-01-01 00:00:00")}', '{(,"2021-06-01 12:00:00.125+00"),["2022-01-01 00:00:00+00",)}', '(1.5,2)');

INSERT INTO shop.customer VALUES (1, 'jo@example.com', 'Jo', '{M}', NULL, '2021-06-01 00:00:00+00');

INSERT INTO shop.line VALUES (1, 1, 'it''s L');

INSERT INTO shop."order" OVERRIDING SYSTEM VALUE VALUES (1, 1, 10.00, DEFAULT);

INSERT INTO shop.visit_2021 VALUES ('2021-06-01', '{"from": "mail"}');

INSERT INTO squashed.flyway_schema_history VALUES (0, NULL, '<< Flyway Schema Creation >>', 'SCHEMA', '"squashed"', NULL, 'postgres', '2026-12-21 02:45:25.716421', 0, true);
INSERT INTO squashed.flyway_schema_history VALUES (1, '2', 'all so far', 'SQL_BASELINE', 'B2__all_so_far.sql', 362606299, 'postgres', '2026-12-21 02:45:25.724194', 1, true);
INSERT INTO squashed.flyway_schema_history VALUES (2, '3', 'note', 'SQL', 'V3__note.sql', 2109676370, 'postgres', '2026-12-21 02:45:25.727199', 0, true);

SELECT pg_catalog.setval('shop.customer_id_seq', 1, true);

SELECT pg_catalog.setval('shop.order_number_seq', 1, true);

ALTER TABLE ONLY adopted."Our History"
    ADD CONSTRAINT "Our History_pk" PRIMARY KEY (installed_rank);

ALTER TABLE ONLY app.flyway_schema_history
    ADD CONSTRAINT flyway_schema_history_pk PRIMARY KEY (installed_rank);

ALTER TABLE ONLY app.item
    ADD CONSTRAINT item_pkey PRIMARY KEY (id);

ALTER TABLE ONLY broken.flyway_schema_history
    ADD CONSTRAINT flyway_schema_history_pk PRIMARY KEY (installed_rank);

ALTER TABLE ONLY own.declared
    ADD CONSTRAINT declared_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.post
    ADD CONSTRAINT post_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public.typical
    ADD CONSTRAINT typical_pkey PRIMARY KEY (id);

ALTER TABLE ONLY shop.customer
    ADD CONSTRAINT customer_email_key UNIQUE (email);

ALTER TABLE ONLY shop.customer
    ADD CONSTRAINT customer_pkey PRIMARY KEY (id);

ALTER TABLE ONLY shop.line
    ADD CONSTRAINT line_order_number_size_key UNIQUE (order_number, size);

ALTER TABLE ONLY shop."order"
    ADD CONSTRAINT order_pkey PRIMARY KEY (number, customer_id);

ALTER TABLE ONLY squashed.flyway_schema_history
    ADD CONSTRAINT flyway_schema_history_pk PRIMARY KEY (installed_rank);

CREATE INDEX "Our History_s_idx" ON adopted."Our History" USING btree (success);

CREATE INDEX flyway_schema_history_s_idx ON app.flyway_schema_history USING btree (success);

CREATE INDEX item_size_idx ON app.item USING btree (size);

CREATE INDEX flyway_schema_history_s_idx ON broken.flyway_schema_history USING btree (success);

CREATE INDEX flyway_schema_history_s_idx ON squashed.flyway_schema_history USING btree (success);

ALTER TABLE ONLY shop.customer
    ADD CONSTRAINT customer_invited_by_fkey FOREIGN KEY (invited_by) REFERENCES shop.customer(id) ON DELETE SET NULL;

ALTER TABLE ONLY shop.line
    ADD CONSTRAINT line_order_number_customer_id_fkey FOREIGN KEY (order_number, customer_id) REFERENCES shop."order"(number, customer_id);

ALTER TABLE ONLY shop."order"
    ADD CONSTRAINT order_customer_id_fkey FOREIGN KEY (customer_id) REFERENCES shop.customer(id) ON DELETE CASCADE;
