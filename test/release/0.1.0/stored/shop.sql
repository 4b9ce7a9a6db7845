create schema shop;
create type shop.size as enum ('S', 'M', 'it''s L');
create domain shop.email as text check (value like '%@%');
create table shop.customer (
  id serial primary key,
  email shop.email not null unique,
  "Full Name" varchar(80),
  class shop.size[] not null default '{M}',
  invited_by int references shop.customer on delete set null,
  joined_at timestamptz not null default now()
);
comment on table shop.customer is 'Who buys. */ Still a comment.';
create table shop."order" (
  customer_id int references shop.customer on delete cascade,
  number bigint generated always as identity,
  net numeric(8, 2) not null default 0,
  gross numeric generated always as (net * 1.25) stored,
  primary key (number, customer_id)
);
create table shop.line (
  order_number bigint not null,
  customer_id int not null,
  size shop.size not null default 'M',
  unique (order_number, size),
  foreign key (order_number, customer_id) references shop."order"
);
create view shop.spending as select customer_id, sum(gross) as total from shop."order" group by 1;
create table shop.visit (day date not null, details jsonb) partition by range (day);
create table shop.visit_2021 partition of shop.visit for values from ('2021-01-01') to ('2022-01-01');

insert into shop.customer (email, "Full Name", joined_at) values ('jo@example.com', 'Jo', '2021-06-01Z');
insert into shop."order" (customer_id, net) values (1, 10);
insert into shop.line values (1, 1, 'it''s L');
insert into shop.visit values ('2021-06-01', '{"from": "mail"}');
