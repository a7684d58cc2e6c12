PUBLIC_URL ?= https://$(DOMAIN)
SSH ?= ssh

# Values reach the recipes through the environment, so spaces and quotes in them are safe.
export USERNAME DOMAIN GIT_REPOSITORY PUBLIC_DIRECTORY PUBLIC_URL SSH PORT
export FORMER_URLS BUILD_DIRECTORY LIVE_BRANCH LAYOUT PERMALINKS AFTER_PUBLISH SERVICE_PORT NOTIFY_COMMAND XSLT NODE_ON_SERVER

.PHONY: build demo test check-code run-tests quick bench install remote

build: node_modules/.package-lock.json
	@npm run --silent build

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --include=dev --ignore-scripts --no-audit --no-fund
	@touch $@

demo: build
	@node scripts/run.mjs demo/main.ts

# Side by side, as the checks of the code use one core only.
test: build
	@$(MAKE) --no-print-directory -j 2 --old-file=build check-code run-tests

# V8's defaults suit programs that run for longer, and cost these a quarter more.
BRIEF_NODE = node --no-turbo-inlining --min-semi-space-size=32 --initial-old-space-size=1024

check-code: node_modules/.package-lock.json
	$(BRIEF_NODE) node_modules/.bin/eslint .
	$(BRIEF_NODE) node_modules/.bin/prettier --check --cache --log-level warn .
	node_modules/.bin/tsc --noEmit

run-tests: build
	node_modules/.bin/vitest run

quick: node_modules/.package-lock.json
	npm run test:quick

bench: build
	@node scripts/run.mjs bench/main.ts $(ONLY)

install remote: build
	@[ -n "$$DOMAIN" ] && [ -n "$$GIT_REPOSITORY" ] && [ -n "$$PUBLIC_DIRECTORY" ] || { \
		echo "error: DOMAIN, GIT_REPOSITORY and PUBLIC_DIRECTORY are required. For example:"; \
		echo "  make $@ USERNAME=me DOMAIN=status.example GIT_REPOSITORY=status.git PUBLIC_DIRECTORY=/srv/status/public"; \
		exit 1; } >&2
	@node dist/cli.js install --ssh "$$SSH" --node "$$NODE_ON_SERVER" \
		--public-directory "$$PUBLIC_DIRECTORY" --public-url "$$PUBLIC_URL" --former-urls "$$FORMER_URLS" \
		--build-directory "$$BUILD_DIRECTORY" --live-branch "$$LIVE_BRANCH" \
		--layout "$$LAYOUT" --permalinks "$$PERMALINKS" --after-publish "$$AFTER_PUBLISH" \
		--service "$$SERVICE_PORT" --notify-command "$$NOTIFY_COMMAND" --xslt "$$XSLT" \
		-- "$${USERNAME:+$$USERNAME@}$$DOMAIN:$$GIT_REPOSITORY"
