INSERT INTO public.entry (id) VALUES (${id});
