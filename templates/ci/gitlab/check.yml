# Feedback on each push, in the pipeline's Tests tab. The grade of record is made elsewhere.
check:
  image: python:3.12
  timeout: 10 minutes
  interruptible: true
  variables:
    POLHODE: {{ requirement | tojson }}
  script:
    - pip install --quiet --no-compile "$POLHODE"
    - polhode autograde --for gitlab
  artifacts:
    when: always
    reports:
      junit: junit.xml
