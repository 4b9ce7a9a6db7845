-- Größe, as the shop says.
alter table item add size text default '${size}';
