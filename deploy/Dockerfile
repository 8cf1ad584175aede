# The build context is a folder that holds a static Linux actc; `make image` makes one.
FROM scratch
COPY actc /actc
USER 65532:65532
EXPOSE 7000
ENTRYPOINT ["/actc"]
CMD ["--help"]
