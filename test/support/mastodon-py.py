"""Calls Mastodon.py for a test. Each line in is [method, args, keywords], and each line out is its result."""
import json
import sys

from mastodon import Mastodon

url = sys.argv[1]
client = None
for line in sys.stdin:
    method, args, keywords = json.loads(line)
    try:
        if method == "create_app":
            result = Mastodon.create_app(*args, api_base_url=url, **keywords)
            client = Mastodon(*result, api_base_url=url)
        else:
            result = getattr(client, method)(*args, **keywords)
        answer = {"result": result}
    except Exception as error:
        answer = {"error": repr(error)}
    # It turns ids into numbers, which are too large for JavaScript's.
    exact = json.loads(json.dumps(answer, default=str), parse_int=lambda it: it if len(it) > 12 else int(it))
    print(json.dumps(exact), flush=True)
