create index concurrently on item (size);
