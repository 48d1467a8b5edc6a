release: scrivenry migrate --noinput
web: uvicorn scrivenry.asgi:application --host 0.0.0.0 --port ${PORT:-8000} --http scrivenry.web.protocol:Protocol --timeout-graceful-shutdown 3 --no-access-log
worker: celery --app scrivenry.celery worker
beat: celery --app scrivenry.celery beat
