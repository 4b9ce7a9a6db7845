create index concurrently on sound (absent);
