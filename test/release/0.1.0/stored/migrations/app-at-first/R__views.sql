create or replace view sized as select id from item;
