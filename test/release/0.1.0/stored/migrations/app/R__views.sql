create or replace view sized as select id, size from item where size = '${size}';
