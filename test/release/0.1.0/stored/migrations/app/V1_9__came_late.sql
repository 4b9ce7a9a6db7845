alter table item add colour text;
